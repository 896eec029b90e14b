//! The options that need a debug build. Every build knows them, so that an ordinary one can say what to do.

use super::options::{Flag, Options};
use crate::debug::{Catalogue, Request, Session, TraceRequest};
use crate::engine::Loaded;

fn request(options: &mut Options) -> &mut Request {
    options.debugging.get_or_insert_default()
}

fn trace(options: &mut Options) -> &mut TraceRequest {
    request(options).trace.get_or_insert_default()
}

pub(super) const FLAGS: &[Flag] = &[
    Flag {
        short: None,
        long: "--trace",
        value: None,
        help: "Show each firing; each --trace-... option implies this",
        set: |options, _| {
            trace(options);
            Ok(())
        },
    },
    Flag {
        short: None,
        long: "--trace-rule",
        value: Some("RULES"),
        help: "Only of these rules: NAME, FILE:LINE or FILE, with commas between",
        set: |options, names| {
            trace(options).rules.extend(names.split(',').map(str::to_owned));
            Ok(())
        },
    },
    Flag {
        short: None,
        long: "--trace-symbol",
        value: Some("NAMES"),
        help: "Only of the rules for these symbols: NAME or NAME/ARITY",
        set: |options, names| {
            trace(options).symbols.extend(names.split(',').map(str::to_owned));
            Ok(())
        },
    },
    Flag {
        short: None,
        long: "--trace-bundled",
        value: None,
        help: "Also of the rules of bundled modules",
        set: |options, _| {
            trace(options).bundled = true;
            Ok(())
        },
    },
    Flag {
        short: None,
        long: "--trace-json",
        value: None,
        help: "As one JSON object a line",
        set: |options, _| {
            trace(options).json = true;
            Ok(())
        },
    },
    Flag {
        short: None,
        long: "--trace-file",
        value: Some("FILE"),
        help: "In this file instead of standard error",
        set: |options, path| {
            trace(options).file = Some(path.to_owned());
            Ok(())
        },
    },
    Flag {
        short: None,
        long: "--why",
        value: None,
        help: "Say why no rule applies to the terms of a result",
        set: |options, _| {
            request(options).why = true;
            Ok(())
        },
    },
    Flag {
        short: None,
        long: "--stats",
        value: None,
        help: "Count firings, failed tries and wake-ups, with time and memory",
        set: |options, _| {
            request(options).stats = true;
            Ok(())
        },
    },
    Flag {
        short: None,
        long: "--max-steps",
        value: Some("N"),
        help: "End a goal that needs more firings, and show the last ones",
        set: |options, text| {
            request(options).max_steps = Some(text.parse().map_err(|_| "a whole number")?);
            Ok(())
        },
    },
    Flag {
        short: None,
        long: "--abbreviate",
        value: Some("N"),
        help: "Show about N symbols of a term in these reports, or all for 0 [default: 30]",
        set: |options, text| {
            let size = text.parse().map_err(|_| "a whole number")?;
            request(options).size = Some(if size == 0 { usize::MAX } else { size });
            Ok(())
        },
    },
];

/// The session that the options ask for, if any.
pub(super) fn start(
    program: &'static Loaded,
    catalogue: Option<Catalogue>,
    options: &mut Options,
) -> Result<Option<Session>, String> {
    let Some(request) = options.debugging.take().filter(|_| !options.help) else { return Ok(None) };
    // The reports of goals that ran side by side would be mixed up.
    options.jobs = 1;
    let ordinary = "--trace, --why, --stats and --max-steps need a debug build, and this is an ordinary one\n  \
        help: pass the option to `cadmium-gen run PROGRAM.cd`, or generate again with `cadmium-gen --debug`\n  \
        help: in a build script, use `Builder::debug(true)` and the feature `debug` of cadmium-runtime";
    Session::start(program, catalogue.ok_or(ordinary)?, request).map(Some)
}
