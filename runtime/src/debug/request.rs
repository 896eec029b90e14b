//! What is asked of a debug build.
#![cfg_attr(not(feature = "debug"), allow(dead_code))]

#[derive(Default)]
pub struct Request {
    pub trace: Option<TraceRequest>,
    pub why: bool,
    pub stats: bool,
    pub coverage: bool,
    pub max_steps: Option<u64>,
    pub size: Option<usize>,
}

#[derive(Default)]
pub struct TraceRequest {
    pub rules: Vec<String>,
    pub symbols: Vec<String>,
    pub bundled: bool,
    pub json: bool,
    pub file: Option<String>,
}

impl Request {
    /// The most symbols that are shown of a term.
    pub fn size(&self) -> usize {
        self.size.unwrap_or(30)
    }
}
