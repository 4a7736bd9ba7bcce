//! The frozen values of the hashes, their laws, and the independence of the families.

mod golden;
mod independence;
mod laws;
