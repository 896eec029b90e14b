//! Which rule a procedure tries when: by a decision `tree`, or from each new operand for an `ac_head`.

pub mod ac_head;
pub mod tree;
