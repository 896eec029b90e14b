//! The test harness needs unwinding and a system, so these checks write a report of their own.

mod checks;

use std::fmt::{Debug, Write};
use std::sync::OnceLock;

cadmium_runtime::include_program!(eager = "functions");
cadmium_runtime::include_program!(lazy);
cadmium_runtime::include_program!(constraints);

pub struct Report {
    pub text: String,
    pub failures: usize,
    passes: usize,
}

impl Report {
    /// Runs every check.
    #[expect(clippy::new_without_default)]
    pub fn new() -> Report {
        let mut report = Report { text: String::new(), failures: 0, passes: 0 };
        checks::all(&mut report);
        report.say(format!("{} passed, {} failed", report.passes, report.failures));
        report
    }

    fn say(&mut self, line: impl std::fmt::Display) {
        writeln!(self.text, "{line}").expect("a string takes any text");
    }

    fn expect<T: PartialEq + Debug>(&mut self, what: &str, found: T, expected: T) {
        if found == expected {
            self.passes += 1;
        } else {
            self.failures += 1;
            self.say(format_args!("{what}: expected {expected:?}, found {:.300}", format!("{found:?}")));
        }
    }
}

static REPORT: OnceLock<Report> = OnceLock::new();

// For run.mjs.

#[unsafe(no_mangle)]
pub extern "C" fn failures() -> usize {
    REPORT.get_or_init(Report::new).failures
}

#[unsafe(no_mangle)]
pub extern "C" fn text() -> *const u8 {
    REPORT.get_or_init(Report::new).text.as_ptr()
}

#[unsafe(no_mangle)]
pub extern "C" fn text_length() -> usize {
    REPORT.get_or_init(Report::new).text.len()
}

#[test]
fn the_checks_pass_with_unwinding() {
    let report = Report::new();
    assert_eq!(report.failures, 0, "{}", report.text);
}
