//! Weighted passes as their users call them.

#[path = "../../../weighted/tests/weighted/families.rs"]
mod families;
mod guarantees;
mod laws;
#[allow(dead_code)]
#[path = "../../../weighted/tests/weighted/oracle.rs"]
mod oracle;
mod refusals;
mod stream;
