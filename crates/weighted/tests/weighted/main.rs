//! The solver against brute force, and against its own duals where brute force cannot go.

mod exact;
mod families;
mod memory;
mod oracle;
