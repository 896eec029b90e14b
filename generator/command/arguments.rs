//! The command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};

use crate::Strategy;
use crate::diagnostics::edit_distance;
use crate::pipeline::Job;

/// Compiles a Cadmium program to a standalone Rust crate.
#[derive(Debug, Parser)]
#[command(name = "cadmium-gen", version, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true, disable_help_subcommand = true)]
struct CommandLine {
    #[command(subcommand)]
    action: Option<Action>,
    #[command(flatten)]
    program: Option<Program>,
    #[command(flatten)]
    destination: Option<Destination>,
}

#[derive(Debug, Subcommand)]
pub enum Action {
    #[command(skip)]
    Generate(Program, Destination),
    /// Report a program's errors and warnings, and write nothing
    Check(Program),
    /// Find out whether a program ends, and whether the order of its rules matters
    Prove(super::prove::Request),
    /// Compile a program in a cache folder, and run it
    Run {
        #[command(flatten)]
        program: Program,
        /// For the compiled program: goal files, `-e GOAL`, `--trace`, `--why`, `--timeout SECONDS` and so on.
        /// `-- --help` lists them all
        #[arg(last = true, value_name = "ARGUMENTS")]
        passed_on: Vec<OsString>,
    },
    /// Compile a program in a cache folder, and run each `pragma test`
    Test {
        #[command(flatten)]
        program: Program,
        /// List the rules that no test fired
        #[arg(long)]
        coverage: bool,
        /// Words that select tests, `--timeout SECONDS` [default: 10], `--max-memory SIZE`, `--max-steps N`, `--trace`
        /// and so on. `-- --help` lists them all
        #[arg(last = true, value_name = "ARGUMENTS")]
        passed_on: Vec<OsString>,
    },
    /// Serve an editor on standard input and output, by the Language Server Protocol
    Lsp(Programs),
}

/// The command line without its subcommands, whose names a program's file may have.
#[derive(Debug, Parser)]
struct Generation {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Debug, Args)]
pub struct Program {
    /// The program's file
    #[arg(value_name = "PROGRAM")]
    pub path: PathBuf,
    /// Also look for imports in this folder
    #[arg(short = 'I', long = "import-dir", value_name = "DIR")]
    import_folders: Vec<PathBuf>,
    /// The order of evaluation
    #[arg(long, value_enum, default_value = "eager")]
    strategy: StrategyName,
    /// Fail if there is a warning
    #[arg(long)]
    deny_warnings: bool,
    /// Compile in what --trace, --why, --stats and --max-steps need
    #[arg(long)]
    pub debug: bool,
    /// The Rust file that defines the functions of `pragma foreign`
    #[arg(long, value_name = "FILE")]
    pub foreign: Option<PathBuf>,
}

/// How the language server compiles whatever it is shown.
#[derive(Debug, Args)]
pub struct Programs {
    /// Also look for imports in this folder
    #[arg(short = 'I', long = "import-dir", value_name = "DIR")]
    import_folders: Vec<PathBuf>,
    /// The order of evaluation, on which some messages depend
    #[arg(long, value_enum, default_value = "eager")]
    strategy: StrategyName,
    /// Some editors add this
    #[arg(long = "stdio", hide = true)]
    _stdio: bool,
}

#[derive(Debug, Args)]
pub struct Destination {
    /// The folder to write the crate to
    #[arg(short, long = "output", value_name = "DIR")]
    pub output: PathBuf,
    /// The name of the crate and its binary [default: the file's stem]
    #[arg(long)]
    pub name: Option<String>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum StrategyName {
    /// Arguments first; conjuncts wake on events
    Eager,
    /// Like eager, but every conjunct is normalised again after any change
    Basic,
    /// Top down and on demand, with sharing
    Lazy,
}

impl Program {
    pub fn job(&self) -> Job {
        Job {
            type_files: Vec::new(),
            program: self.path.clone(),
            import_folders: self.import_folders.clone(),
            strategy: match self.strategy {
                StrategyName::Eager => Strategy::Eager,
                StrategyName::Basic => Strategy::Basic,
                StrategyName::Lazy => Strategy::Lazy,
            },
            debug: self.debug,
            deny_warnings: self.deny_warnings,
        }
    }
}

impl Programs {
    pub fn job(self) -> Job {
        let Programs { import_folders, strategy, .. } = self;
        Program { path: PathBuf::new(), import_folders, strategy, deny_warnings: false, debug: false, foreign: None }
            .job()
    }
}

/// What the process was asked to do. A faulty command line ends it with status 2.
pub fn parse() -> Action {
    let words: Vec<OsString> = std::env::args_os().collect();
    if let Some(meant) = words.get(1).and_then(|word| mistyped_subcommand(word.to_str()?)) {
        let message = format!("`{}` is neither a file nor a subcommand; did you mean `{meant}`?", words[1].display());
        CommandLine::command().error(ErrorKind::InvalidSubcommand, message).exit();
    }
    if let Ok(Generation { program, destination }) = Generation::try_parse_from(&words) {
        return Action::Generate(program, destination);
    }
    let line = CommandLine::parse_from(separate_passed_on(words));
    line.action
        .or_else(|| Some(Action::Generate(line.program?, line.destination?)))
        .expect("clap requires a subcommand, or a program and a destination")
}

/// clap would take it for the program.
fn mistyped_subcommand(word: &str) -> Option<String> {
    let command = CommandLine::command();
    let names = command.get_subcommands().map(|subcommand| subcommand.get_name());
    let nearest = names.min_by_key(|name| edit_distance(word, name))?;
    let is_near = (1..=nearest.len() / 2).contains(&edit_distance(word, nearest));
    (is_near && !Path::new(word).exists()).then(|| nearest.to_owned())
}

/// Moves the words of a `run` or `test` that are not the generator's behind `--`, so that both kinds may be mixed.
fn separate_passed_on(words: Vec<OsString>) -> Vec<OsString> {
    let mut command = CommandLine::command();
    command.build();
    let name = words.get(1).filter(|word| *word == "run" || *word == "test");
    let Some(subcommand) = name.and_then(|name| command.find_subcommand(name)) else {
        return words;
    };
    let mut words = words.into_iter();
    let (mut own, mut passed_on): (Vec<_>, _) = (words.by_ref().take(2).collect(), Vec::new());
    let mut has_program = false;
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        let flag = if text.starts_with("--") { text.split('=').next() } else { text.get(..2) }.unwrap_or_default();
        let option = subcommand.get_arguments().find(|option| {
            option.get_long().is_some_and(|long| flag == format!("--{long}"))
                || option.get_short().is_some_and(|short| flag == format!("-{short}"))
        });
        if text == "--" {
            passed_on.extend(words.by_ref());
        } else if let Some(option) = option {
            let value = (option.get_action().takes_values() && flag == text).then(|| words.next()).flatten();
            own.extend([word].into_iter().chain(value));
        } else if text == "-e" || text == "--eval" {
            // The goal may look like an option, or come before the program.
            passed_on.extend([word].into_iter().chain(words.next()));
        } else if !has_program && is_program(&text, passed_on.is_empty()) {
            has_program = true;
            own.push(word);
        } else {
            passed_on.push(word);
        }
    }
    own.into_iter().chain(["--".into()]).chain(passed_on).collect()
}

/// After an option of the compiled program, a word may be that option's value, and only its extension can tell.
fn is_program(word: &str, is_first: bool) -> bool {
    !word.starts_with('-') && (is_first || word.ends_with(".cd") || word.ends_with(".acd"))
}
