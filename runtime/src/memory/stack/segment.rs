//! A target on which stacks cannot be switched has only its caller's.

pub const CAN_SWITCH: bool = false;

pub enum Segment {}

impl Segment {
    pub fn new(_: usize) -> Option<Segment> {
        None
    }

    pub fn bounds(&self) -> (usize, usize) {
        match *self {}
    }

    pub fn run<R>(&mut self, _: impl FnOnce() -> R) -> R {
        match *self {}
    }
}
