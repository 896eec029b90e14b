//! The arguments of a generated binary. Parsed by hand, since every user compiles the runtime's dependencies.

use super::debugging;
use super::input::Source;
use crate::debug::Request;
use crate::run::Limits;
use std::ffi::OsString;
use std::time::Duration;

/// What a binary is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Goals,
    /// It was built by `cadmium-gen test`.
    Tests,
}

/// How goals and results are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Json,
}

const TEST_TIMEOUT: Duration = Duration::from_secs(10);

pub struct Options {
    pub sources: Vec<Source>,
    pub format: Format,
    /// Only the tests whose place or goal holds one of these are run.
    pub filters: Vec<String>,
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

const GOAL_FLAGS: &[Flag] = &[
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
        long: "--json",
        value: None,
        help: "Read a goal in JSON from each line, and write a line of JSON for it",
        set: |options, _| {
            options.format = Format::Json;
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
];

const TEST_FLAGS: &[Flag] = &[Flag {
    short: None,
    long: "--coverage",
    value: None,
    help: "List the rules that no test fired",
    set: |options, _| {
        options.debugging.get_or_insert_default().coverage = true;
        Ok(())
    },
}];

const COMMON_FLAGS: &[Flag] = &[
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

impl Use {
    /// Those that need no debug build.
    fn flags(self) -> impl Iterator<Item = &'static Flag> {
        if self == Use::Goals { GOAL_FLAGS } else { TEST_FLAGS }.iter().chain(COMMON_FLAGS)
    }

    pub fn help(self, command: &str) -> String {
        let line = |flag: &Flag| {
            let short = flag.short.map_or(String::new(), |short| format!("{short},"));
            format!("  {short:3} {:22} {}\n", format!("{} {}", flag.long, flag.value.unwrap_or_default()), flag.help)
        };
        let start = match self {
            Use::Goals => format!(
                "Prints the normal form of each goal. A goal is a term and a full stop.\n\n\
                 Usage: {command} [OPTIONS] [FILE]...\n\n\
                 Goals come from each FILE and -e in turn, or else from standard input (also written -)."
            ),
            Use::Tests => format!(
                "Runs each `pragma test`, for at most {} seconds unless --timeout is given.\n\n\
                 Usage: {command} [OPTIONS] [FILTER]...\n\n\
                 With a FILTER, only the tests run that have it in their goal or their FILE:LINE:.",
                TEST_TIMEOUT.as_secs()
            ),
        };
        format!(
            "{start}\n\nOptions:\n{}\n\
             In a build generated with `cadmium-gen --debug`:\n{}\n\
             The exit status is 1 if a {} failed, and 2 if the arguments are wrong.\n",
            self.flags().map(line).collect::<String>(),
            debugging::FLAGS.iter().map(line).collect::<String>(),
            if self == Use::Goals { "goal" } else { "test" },
        )
    }
}

impl Options {
    pub fn parse(purpose: Use, mut arguments: impl Iterator<Item = OsString>) -> Result<Options, String> {
        let mut options = Options {
            sources: Vec::new(),
            format: Format::Text,
            filters: Vec::new(),
            limits: if purpose == Use::Tests { Limits::new().timeout(TEST_TIMEOUT) } else { Limits::new() },
            jobs: 1,
            help: false,
            debugging: None,
        };
        while let Some(argument) = arguments.next() {
            match argument.to_str() {
                Some("--") => arguments.by_ref().for_each(|word| options.add(purpose, word)),
                Some("-") if purpose == Use::Goals => options.sources.push(Source::StandardInput),
                Some(option) if option.starts_with('-') => options.set(purpose, option, &mut arguments)?,
                _ => options.add(purpose, argument),
            }
        }
        if options.sources.is_empty() {
            options.sources.push(Source::StandardInput);
        }
        Ok(options)
    }

    /// A word that is no option.
    fn add(&mut self, purpose: Use, word: OsString) {
        match purpose {
            Use::Goals => self.sources.push(Source::File(word.into())),
            Use::Tests => self.filters.push(word.to_string_lossy().into()),
        }
    }

    fn set(
        &mut self,
        purpose: Use,
        option: &str,
        arguments: &mut impl Iterator<Item = OsString>,
    ) -> Result<(), String> {
        let (name, attached) = if option.starts_with("--") {
            option.split_once('=').map_or((option, None), |(name, value)| (name, Some(value)))
        } else {
            let split = option.split_at_checked(2).filter(|(_, value)| !value.is_empty());
            split.map_or((option, None), |(name, value)| (name, Some(value)))
        };
        let flag = purpose.flags().chain(debugging::FLAGS).find(|flag| flag.long == name || flag.short == Some(name));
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
