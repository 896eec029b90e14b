//! Which rule a procedure tries when: by a decision `tree`, or from each new operand for an `ac_head`.
//! Rules that look for `windows` in one list share a pass over it.

pub mod ac_head;
pub mod tree;
mod windows;
