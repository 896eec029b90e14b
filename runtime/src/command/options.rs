//! The arguments of a generated binary. Parsed by hand, since every user compiles the runtime's dependencies.

use super::debugging;
use super::input::Source;
use crate::debug::Request;
use crate::run::Limits;
use std::ffi::OsString;
use std::time::Duration;

pub struct Options {
    pub sources: Vec<Source>,
    pub limits: Limits,
    pub jobs: usize,
    pub help: bool,
    pub debugging: Option<Request>,
}

/// One option. `set` says what it expected if it does not like the value.
pub struct Flag {
    pub short: Option<&'static str>,
    pub long: &'static str,
    /// The name of its value in the help, if it takes one.
    pub value: Option<&'static str>,
    pub help: &'static str,
    pub set: fn(&mut Options, &str) -> Result<(), &'static str>,
}

const FLAGS: &[Flag] = &[
    Flag {
        short: Some("-e"),
        long: "--eval",
        value: Some("GOAL"),
        help: "Run this goal; its full stop is optional",
        set: |options, goal| {
            options.sources.push(Source::Argument(goal.to_owned()));
            Ok(())
        },
    },
    Flag {
        short: None,
        long: "--timeout",
        value: Some("SECONDS"),
        help: "End a goal that runs for longer",
        set: |options, text| {
            let timeout = seconds(text).ok_or("a number of seconds above 0, such as 10 or 0.5")?;
            options.limits = options.limits.timeout(timeout);
            Ok(())
        },
    },
    Flag {
        short: None,
        long: "--max-memory",
        value: Some("SIZE"),
        help: "End a goal that needs more memory, stack included [default: 4G]",
        set: |options, text| {
            options.limits = options.limits.max_memory(bytes(text).ok_or("a size such as 200M or 8G")?);
            Ok(())
        },
    },
    Flag {
        short: Some("-j"),
        long: "--jobs",
        value: Some("N"),
        help: "Run goals on N threads; results keep the order of the goals",
        set: |options, text| {
            let jobs = text.parse().ok().filter(|jobs| (1..=1024).contains(jobs));
            options.jobs = jobs.ok_or("a number from 1 to 1024")?;
            Ok(())
        },
    },
    Flag {
        short: Some("-h"),
        long: "--help",
        value: None,
        help: "Print this help",
        set: |options, _| {
            options.help = true;
            Ok(())
        },
    },
];

fn flags() -> impl Iterator<Item = &'static Flag> {
    FLAGS.iter().chain(debugging::FLAGS)
}

impl Options {
    pub fn parse(mut arguments: impl Iterator<Item = OsString>) -> Result<Options, String> {
        let mut options = Options { sources: Vec::new(), limits: Limits::new(), jobs: 1, help: false, debugging: None };
        while let Some(argument) = arguments.next() {
            match argument.to_str() {
                Some("--") => options.sources.extend(arguments.by_ref().map(|path| Source::File(path.into()))),
                Some("-") => options.sources.push(Source::StandardInput),
                Some(option) if option.starts_with('-') => options.set(option, &mut arguments)?,
                _ => options.sources.push(Source::File(argument.into())),
            }
        }
        if options.sources.is_empty() {
            options.sources.push(Source::StandardInput);
        }
        Ok(options)
    }

    fn set(&mut self, option: &str, arguments: &mut impl Iterator<Item = OsString>) -> Result<(), String> {
        let (name, attached) = if option.starts_with("--") {
            option.split_once('=').map_or((option, None), |(name, value)| (name, Some(value)))
        } else {
            let split = option.split_at_checked(2).filter(|(_, value)| !value.is_empty());
            split.map_or((option, None), |(name, value)| (name, Some(value)))
        };
        let flag = flags().find(|flag| flag.long == name || flag.short == Some(name));
        let flag = flag.ok_or_else(|| format!("unknown option `{option}`"))?;
        let value = match (flag.value, attached) {
            (None, None) => String::new(),
            (None, Some(_)) => return Err(format!("`{name}` takes no value")),
            (Some(_), Some(value)) => value.to_owned(),
            (Some(what), None) => {
                let value = arguments.next().ok_or_else(|| format!("`{name}` needs a value: {name} {what}"))?;
                value.into_string().map_err(|_| format!("the value of `{name}` is not UTF-8"))?
            }
        };
        (flag.set)(self, &value).map_err(|expected| format!("`{name}` needs {expected}, not `{value}`"))
    }
}

pub fn help(command: &str) -> String {
    let line = |flag: &Flag| {
        let short = flag.short.map_or(String::new(), |short| format!("{short},"));
        format!("  {short:3} {:22} {}\n", format!("{} {}", flag.long, flag.value.unwrap_or_default()), flag.help)
    };
    format!(
        "Prints the normal form of each goal. A goal is a term and a full stop.\n\n\
         Usage: {command} [OPTIONS] [FILE]...\n\n\
         Goals come from each FILE and -e in turn, or else from standard input (also written -).\n\n\
         Options:\n{}\n\
         In a build generated with `cadmium-gen --debug`:\n{}\n\
         The exit status is 1 if a goal failed, and 2 if the arguments are wrong.\n",
        FLAGS.iter().map(line).collect::<String>(),
        debugging::FLAGS.iter().map(line).collect::<String>()
    )
}

fn seconds(text: &str) -> Option<Duration> {
    Duration::try_from_secs_f64(text.parse().ok().filter(|&seconds| seconds > 0.0)?).ok()
}

/// A number with an optional unit, each of which is 1,024 times the last.
fn bytes(text: &str) -> Option<usize> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 1,
        "M" | "MB" | "MIB" => 2,
        "G" | "GB" | "GIB" => 3,
        "T" | "TB" | "TIB" => 4,
        _ => return None,
    };
    let bytes = number.parse::<f64>().ok()? * 1024_f64.powi(power);
    (bytes >= 1.0).then_some(bytes as usize)
}
