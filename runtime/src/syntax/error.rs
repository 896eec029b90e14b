//! Why a text could not be read.

use std::fmt;

use super::Span;

/// Displays as its cause. The caller knows the source, and adds the place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    pub span: Span,
    pub cause: Cause,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Cause {
    NotUtf8(u8),
    NotUtf16,
    TooLong,
    Character(char),
    UnclosedComment,
    UnclosedString,
    UnclosedAtom,
    Escape(String),
    FloatTooLarge,
    SegmentOutsideList,
    /// This and the following causes hold the token that was found, which is empty at the end of the text.
    ExpectedTerm(String),
    ExpectedBackQuotedName(String),
    ExpectedFullStop(String),
    ExpectedEnd(String),
    ExpectedCloser {
        closer: char,
        opened: Span,
        found: String,
    },
    /// An operator of Prolog or CHR, or a comma between conjuncts.
    Habit {
        written: &'static str,
        advice: &'static str,
    },
}

/// Stands for a full stop where a cause holds a token, which `.` alone would confuse with the atom.
pub(super) const FULL_STOP: &str = ". ";

/// What was written, what can take its place, and the advice.
const HABITS: &[(&str, Option<&str>, &str)] = &[
    (":-", None, "a rule is `Head <=> Guard | Body.`, and a module is loaded by `import name.`"),
    ("?-", None, "a goal is just a term with a full stop"),
    ("-->", Some("<=>"), "a rule is `Head <=> Guard | Body.`"),
    (",", Some(" /\\"), "conjuncts are joined by `/\\`"),
    (";", Some("\\/"), "disjuncts are joined by `\\/`, and tests by `$\\/`"),
    ("is", Some(":="), "a guard binds a result with `:=`, as in `M := N $+ 1`"),
    ("=<", Some("$<="), "`$<=` compares two terms"),
    ("@<", Some("$<"), "`$<` compares two terms"),
    ("@>", Some("$>"), "`$>` compares two terms"),
    ("@=<", Some("$<="), "`$<=` compares two terms"),
    ("@>=", Some("$>="), "`$>=` compares two terms"),
    ("$=<", Some("$<="), "`$<=` compares two terms"),
    ("$==", Some("$="), "`$=` tests whether two terms are equal"),
    ("==", Some("$="), "`$=` tests whether two terms are equal"),
    ("=:=", Some("$="), "`$=` tests whether two terms are equal"),
    ("\\=", Some("$!="), "`$!=` tests whether two terms differ"),
    ("\\==", Some("$!="), "`$!=` tests whether two terms differ"),
    ("=\\=", Some("$!="), "`$!=` tests whether two terms differ"),
    ("\\+", Some("$not"), "`$not` negates a test"),
    ("//", Some("$/"), "`$/` divides integers"),
    ("=..", None, "`deconstruct(T)` and `construct(List)` convert between a term and a list"),
];

/// What a comma or a semicolon means in a clause that starts with one of these words.
const DECLARATIONS: &[(&str, &str)] = &[
    ("import", "each module needs an import of its own, as in `import list. import math.`"),
    ("pragma", "each pragma is a clause of its own, with a full stop"),
];

impl Cause {
    /// Replaces the advice for a separator, which joins no conjuncts or disjuncts in a declaration.
    pub(super) fn in_clause_after(self, first_word: &str) -> Cause {
        match (self, DECLARATIONS.iter().find(|(word, _)| *word == first_word)) {
            (Cause::Habit { written: written @ ("," | ";"), .. }, Some(&(_, advice))) => {
                Cause::Habit { written, advice }
            }
            (cause, _) => cause,
        }
    }

    /// Replaces the advice for a comma, where it follows the tail of a list.
    pub(super) fn after_tail(self) -> Cause {
        match self {
            Cause::Habit { written: written @ ",", .. } => {
                Cause::Habit { written, advice: "the tail of a list comes last, as in `[A, B | Tail]`" }
            }
            cause => cause,
        }
    }

    pub(super) fn habit(token: &str) -> Option<Cause> {
        let (written, _, advice) = HABITS.iter().find(|(written, ..)| *written == token)?;
        Some(Cause::Habit { written, advice })
    }

    /// The text that can take the place of the faulty one, where there is one.
    pub fn replacement(&self) -> Option<&'static str> {
        Some(match self {
            Cause::Character('“' | '”' | '„' | '«' | '»') => "\"",
            Cause::Character('‘' | '’' | '‚') => "'",
            Cause::Character('−' | '–' | '—') => "-",
            Cause::Character(c) if c.is_whitespace() => " ",
            // A habit that has been given other advice means something else.
            Cause::Habit { written, advice } => {
                HABITS.iter().find(|habit| (habit.0, habit.2) == (written, advice))?.1?
            }
            _ => return None,
        })
    }

    /// What to write instead, where that is known.
    pub fn help(&self) -> Option<&'static str> {
        Some(match self {
            Cause::NotUtf8(_) | Cause::NotUtf16 => "save the file as UTF-8",
            Cause::Character('“' | '”' | '„' | '«' | '»') => "a string is written between plain `\"` quotes",
            Cause::Character('‘' | '’' | '‚') => "an atom is quoted with plain `'` quotes",
            Cause::Character('−' | '–' | '—') => "a minus sign is written `-`",
            Cause::Character('{' | '}') => "a name with a brace needs quotes, as in `'{}'(C, T)`",
            Cause::Character(c) if c.is_whitespace() => "replace it with an ordinary space",
            Cause::UnclosedAtom => "a quoted atom ends on the line where it starts",
            Cause::Escape(_) => "a backslash itself is written `\\\\`",
            Cause::SegmentOutsideList => "write it as an item of a list, as in `f([Xs..., last])`",
            Cause::Habit { advice, .. } => advice,
            Cause::ExpectedFullStop(found) | Cause::ExpectedCloser { found, .. } => return operator_help(found),
            _ => return None,
        })
    }
}

fn operator_help(found: &str) -> Option<&'static str> {
    if found == "." {
        Some("a full stop needs white space after it")
    } else if found == "$mod" {
        Some("the remainder is written `'$mod'(X, Y)`")
    } else if found.len() > 1 && found.bytes().all(super::is_sign) {
        Some("a run of signs is one atom, so two operators need a space between them")
    } else {
        None
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cause::NotUtf8(byte) => write!(f, "the byte 0x{byte:02X} is not valid UTF-8"),
            Cause::NotUtf16 => write!(f, "half a character in UTF-16 text"),
            Cause::TooLong => write!(f, "the text is longer than 4 GiB"),
            Cause::Character(c) => describe_character(*c, f),
            Cause::UnclosedComment => write!(f, "this comment is never closed by `*/`"),
            Cause::UnclosedString => write!(f, "this string is never closed"),
            Cause::UnclosedAtom => write!(f, "this quoted atom is never closed"),
            Cause::Escape(escape) => write!(f, "invalid escape `{escape}`"),
            Cause::FloatTooLarge => write!(f, "this number is too large for a 64-bit float"),
            Cause::SegmentOutsideList => write!(f, "a segment can stand only in a list"),
            Cause::ExpectedTerm(found) => write!(f, "expected a term, found {}", Found(found)),
            Cause::ExpectedBackQuotedName(found) => {
                write!(f, "expected one name between back quotes, found {}", Found(found))
            }
            Cause::ExpectedFullStop(found) => write!(f, "expected an operator or a full stop, found {}", Found(found)),
            Cause::ExpectedEnd(found) => write!(f, "expected one term only, found {} after it", Found(found)),
            Cause::ExpectedCloser { closer, found, .. } => {
                write!(f, "expected an operator or `{closer}`, found {}", Found(found))
            }
            Cause::Habit { written, .. } => write!(f, "`{written}` is not an operator in Cadmium"),
        }
    }
}

fn describe_character(c: char, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let code = u32::from(c);
    match c {
        '“' | '”' | '„' | '«' | '»' | '‘' | '’' | '‚' => {
            write!(f, "typographic quote `{c}` (U+{code:04X})")
        }
        '\u{A0}' | '\u{2007}' | '\u{202F}' => write!(f, "no-break space (U+{code:04X})"),
        _ if c.is_whitespace() => write!(f, "unusual space (U+{code:04X})"),
        _ if c.is_ascii_graphic() => write!(f, "unexpected character `{c}`"),
        _ if c.escape_debug().len() > 1 => write!(f, "invisible character (U+{code:04X})"),
        _ => write!(f, "unexpected character `{c}` (U+{code:04X})"),
    }
}

struct Found<'a>(&'a str);

impl fmt::Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            "" => return f.write_str("the end of the text"),
            FULL_STOP => return f.write_str("the full stop"),
            _ => {}
        }
        let shown: String = self.0.chars().take_while(|c| !c.is_control()).take(40).collect();
        write!(f, "`{shown}{}`", if shown.len() < self.0.len() { "..." } else { "" })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl std::error::Error for Error {}
