//! The paper's algorithm, step for step. `docs/paper.md` maps its statements to the code.

mod groups;
mod layout;
mod sketch;
mod sparsify;
#[cfg(test)]
mod tests;

pub(crate) use layout::Layout;
pub(crate) use sketch::PaperSketch;
