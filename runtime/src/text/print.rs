//! The printer. What is left to print of the terms around the current one is a stack of its own.

use super::buffer::{Buffer, Text};
use crate::limits::Depth;
use crate::syntax::{self, MAX_PRIORITY, Operator, Operators};
use crate::term::operands::Sorted;
use crate::term::{Ref, Spelling, Symbols, Term, tag};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Annotations {
    Shown,
    Hidden,
}

/// The text of a term, to which a full stop can be added. Inside a goal, the goal's limits apply: in a
/// foreign function they cut a very long text short, and the goal fails afterwards.
pub fn print(symbols: &Symbols, term: Ref<'_>, annotations: Annotations) -> String {
    print_compactly(symbols, term, annotations).into_string()
}

/// As [`print`], for a text that only has to be written somewhere.
pub fn print_compactly(symbols: &Symbols, term: Ref<'_>, annotations: Annotations) -> Text {
    print_by(None, symbols, term, annotations)
}

/// As [`print`], without the operators that the program has declared, so that any reader can read it.
pub fn print_portably(symbols: &Symbols, term: Ref<'_>) -> String {
    let fixed = symbols.operators().declared().next().map(|_| Operators::default());
    print_by(fixed, symbols, term, Annotations::Shown).into_string()
}

fn print_by(other_table: Option<Operators>, symbols: &Symbols, term: Ref<'_>, annotations: Annotations) -> Text {
    let mut printer = Printer { symbols, other_table, annotations, out: Buffer::default(), rest: Vec::new() };
    let mut next = Some((term, Place::Operand(MAX_PRIORITY)));
    while let Some((term, place)) = next.filter(|_| !printer.out.is_cut()) {
        next = printer.begin(term, place).or_else(|| printer.resume());
    }
    printer.out.finish()
}

/// Where a term stands, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Argument,
    /// In a list, where `|` means something else.
    Item,
    /// Beside an operator or a full stop, with at most this priority.
    Operand(u16),
    /// Before an infix or postfix operator.
    Left(Operator),
    /// Before its own annotations.
    Noted,
    /// Directly after `::`.
    Note,
}

impl Place {
    fn admits(self, operator: Operator) -> bool {
        match self {
            Place::Argument => true,
            Place::Item => operator.priority < BAR_PRIORITY,
            Place::Operand(limit) => operator.priority <= limit,
            // The last operand of `a ++ b` would take the `- c` of `(a ++ b) - c`.
            Place::Left(next) => operator.priority <= next.left && operator.right < next.priority,
            Place::Noted | Place::Note => false,
        }
    }
}

const BAR_PRIORITY: u16 = 1110;
const ANNOTATE: Operator = Operator { priority: 99, left: 98, right: 99 };

/// What follows a subterm.
enum Rest<'a> {
    /// So many closing brackets.
    Close(usize),
    CloseList,
    /// One or more arguments, and the closing bracket.
    Arguments(&'a [Term]),
    Tail(Ref<'a>),
    Right(Name<'a>, Ref<'a>, u16),
    Postfix(Name<'a>),
    /// Each operand after an infix operator, or else after a comma.
    Operands(Option<Name<'a>>, Sorted<'a>, Place),
    Notes(Sorted<'a>),
    Note(Ref<'a>),
}

#[derive(Clone, Copy)]
struct Name<'a> {
    text: &'a str,
    is_bare: bool,
}

/// The subterm to print next.
type Next<'a> = Option<(Ref<'a>, Place)>;

struct Printer<'a> {
    symbols: &'a Symbols,
    /// It counts instead of the program's.
    other_table: Option<Operators>,
    annotations: Annotations,
    out: Buffer,
    rest: Vec<Rest<'a>>,
}

impl<'a> Printer<'a> {
    /// Writes the commonest terms, down their first arguments, and returns the first term that is something else.
    #[inline]
    fn descend(&mut self, mut term: Ref<'a>, mut place: Place) -> Next<'a> {
        while let Some(name) = self.symbols.short_name(term).filter(|_| term.extras().is_none()) {
            let arguments = term.slots();
            self.out.push_short(name, !arguments.is_empty());
            if let [only] = arguments {
                // A run of one unary functor is written as one repetition.
                let (tag, mut depth) = (term.tag(), 1);
                term = only.view();
                while term.tag() == tag && term.extras().is_none() {
                    [term] = term.args();
                    depth += 1;
                }
                self.out.repeat_last(usize::from(name.len) + 1, depth - 1);
                self.close_later(depth);
            } else {
                term = self.argument(arguments)?.0;
            }
            place = Place::Argument;
        }
        Some((term, place))
    }

    /// Writes a term up to its first subterm.
    #[inline]
    fn begin(&mut self, term: Ref<'a>, place: Place) -> Next<'a> {
        let (term, place) = self.descend(term, place)?;
        if term.extras().is_some() && place != Place::Noted && self.shows_notes(term) {
            return self.noted(term, place);
        }
        match term.tag() {
            _ if !term.is_functor() => self.leaf(term, place),
            tag::NIL => self.out.push(syntax::NIL),
            tag::CONS => {
                self.out.push("[");
                return self.item(term);
            }
            _ => {
                let name = self.symbols.name(term).unwrap_or_default();
                let spelling = self.spelling(term);
                if !(spelling.bare && spelling.is_plain()) || term.tag().is_ac() {
                    return self.unusual(term, Name { text: name, is_bare: spelling.bare }, spelling, place);
                }
                self.out.push(name);
                return self.arguments(term.arguments());
            }
        }
        None
    }

    /// Writes what follows a finished subterm, up to the next one.
    #[inline]
    fn resume(&mut self) -> Next<'a> {
        loop {
            match self.rest.pop()? {
                Rest::Close(count) => {
                    self.out.push(")");
                    self.out.repeat_last(1, count - 1);
                }
                Rest::CloseList => self.out.push("]"),
                Rest::Arguments(arguments) => {
                    self.out.push(", ");
                    return self.argument(arguments);
                }
                Rest::Tail(tail) if self.shows_notes(tail) || !matches!(tail.tag(), tag::NIL | tag::CONS) => {
                    self.out.push(" | ");
                    self.rest.push(Rest::CloseList);
                    return Some((tail, Place::Item));
                }
                Rest::Tail(tail) if tail.tag() == tag::NIL => self.out.push("]"),
                Rest::Tail(tail) => {
                    self.out.push(", ");
                    return self.item(tail);
                }
                Rest::Right(operator, operand, limit) => {
                    self.infix(operator);
                    return Some((operand, Place::Operand(limit)));
                }
                Rest::Postfix(operator) => {
                    self.out.push(" ");
                    self.name(operator);
                }
                Rest::Operands(operator, mut operands, place) => {
                    let Some(operand) = operands.next() else { continue };
                    match operator {
                        Some(operator) => self.infix(operator),
                        None => self.out.push(", "),
                    }
                    self.rest.push(Rest::Operands(operator, operands, place));
                    return Some((operand, place));
                }
                Rest::Notes(mut notes) => {
                    let Some(note) = notes.next() else { continue };
                    self.rest.extend([Rest::Notes(notes), Rest::Note(note)]);
                }
                Rest::Note(note) => {
                    self.out.push("::");
                    return Some((note, Place::Note));
                }
            }
        }
    }

    #[inline]
    fn spelling(&self, term: Ref<'_>) -> Spelling {
        match &self.other_table {
            Some(table) => Spelling::of(self.symbols.name(term).unwrap_or_default(), table),
            None => self.symbols.spelling(term),
        }
    }

    fn shows_notes(&self, term: Ref<'_>) -> bool {
        self.annotations == Annotations::Shown && term.has_notes()
    }

    fn noted(&mut self, term: Ref<'a>, place: Place) -> Next<'a> {
        self.bracket_if(!place.admits(ANNOTATE));
        let notes = term.notes();
        self.rest.push(match notes.bag().filter(|_| notes.tag() == tag::NOTES) {
            Some(bag) => Rest::Notes(self.symbols.sorted(bag, Depth::default())),
            None => Rest::Note(notes),
        });
        Some((term, Place::Noted))
    }

    fn leaf(&mut self, term: Ref<'_>, place: Place) {
        let is_negative =
            || term.float().is_some_and(f64::is_sign_negative) || self.symbols.compare(term, Ref::small(0)).is_lt();
        self.bracket_if(place == Place::Note && is_negative());
        if let Some(value) = term.int() {
            self.out.push_int(value);
        } else if let Some(name) = term.variable_name() {
            self.out.push(name);
        } else if let Some(number) = term.variable_number() {
            self.out.push("V_");
            self.out.push_int(number as i64);
        } else if let Some(value) = term.float() {
            self.out.push_float(value);
        } else if let Some(text) = term.string() {
            self.out.push_quoted(text, "\"");
        } else if let Some(value) = term.big() {
            self.out.push_big(value);
        }
    }

    /// A term whose name is an operator, or needs quotes, or is AC.
    #[inline(never)]
    fn unusual(&mut self, term: Ref<'a>, name: Name<'a>, spelling: Spelling, place: Place) -> Next<'a> {
        if let Some(bag) = term.bag() {
            return self.ac(self.symbols.sorted(bag, Depth::default()), name, spelling, place);
        }
        match (term.arguments(), spelling.infix, spelling.prefix) {
            ([left, right], Some(operator), _) => {
                self.bracket_if(!place.admits(operator));
                self.rest.push(Rest::Right(name, right.view(), operator.right));
                Some((left.view(), Place::Left(operator)))
            }
            ([operand], _, Some(operator)) if !spelling.signs || name.text.starts_with('$') && name.text != "$-" => {
                self.bracket_if(!place.admits(operator));
                self.name(name);
                self.out.push(" ");
                Some((operand.view(), Place::Operand(operator.right)))
            }
            ([operand], _, Some(operator)) if self.can_follow_sign(operand.view()) && place.admits(operator) => {
                self.name(name);
                Some((operand.view(), Place::Argument))
            }
            ([operand], ..) if spelling.postfix.is_some() => {
                let operator = spelling.postfix?;
                // A sign at the very end would run into the full stop.
                self.bracket_if(!place.admits(operator) || spelling.signs && self.is_at_end());
                self.rest.push(Rest::Postfix(name));
                Some((operand.view(), Place::Left(operator)))
            }
            ([], ..) => {
                self.bracket_if(!spelling.is_plain() && !matches!(place, Place::Argument | Place::Item));
                self.name(name);
                None
            }
            (arguments, ..) => {
                self.bracket_if(spelling.signs && place == Place::Note);
                self.name(name);
                self.arguments(arguments)
            }
        }
    }

    /// Whether nothing is known to follow the current term. Any operand of an AC term may be its last.
    fn is_at_end(&self) -> bool {
        self.rest.iter().rev().all(|rest| matches!(rest, Rest::Operands(..)))
    }

    fn can_follow_sign(&self, term: Ref<'_>) -> bool {
        !self.shows_notes(term) && (term.is_var() || term.is_functor() && self.spelling(term).is_plain())
    }

    fn ac(&mut self, mut operands: Sorted<'a>, name: Name<'a>, spelling: Spelling, place: Place) -> Next<'a> {
        let (name, infix) = if name.text == "::" {
            (Name { text: "$::", ..name }, syntax::infix("$::"))
        } else {
            (name, spelling.infix)
        };
        let first = operands.next()?;
        if let Some(operator) = infix {
            self.bracket_if(!place.admits(operator));
            self.rest.push(Rest::Operands(Some(name), operands, Place::Operand(operator.priority - 1)));
            return Some((first, Place::Left(operator)));
        }
        self.bracket_if(spelling.signs && place == Place::Note);
        self.name(name);
        self.bracket_if(true);
        self.rest.push(Rest::Operands(None, operands, Place::Argument));
        Some((first, Place::Argument))
    }

    fn infix(&mut self, operator: Name<'_>) {
        self.out.push(" ");
        // The bar needs quotes only as an atom.
        self.name(Name { is_bare: operator.is_bare || operator.text == "|", ..operator });
        self.out.push(" ");
    }

    fn name(&mut self, name: Name<'_>) {
        if name.is_bare { self.out.push(name.text) } else { self.out.push_quoted(name.text, "'") }
    }

    #[inline]
    fn arguments(&mut self, arguments: &'a [Term]) -> Next<'a> {
        if !arguments.is_empty() {
            self.out.push("(");
        }
        self.argument(arguments)
    }

    #[inline]
    fn argument(&mut self, arguments: &'a [Term]) -> Next<'a> {
        let (first, others) = arguments.split_first()?;
        if others.is_empty() {
            self.close_later(1)
        } else {
            self.rest.push(Rest::Arguments(others))
        }
        Some((first.view(), Place::Argument))
    }

    #[inline]
    fn item(&mut self, cell: Ref<'a>) -> Next<'a> {
        let [item, tail] = cell.args();
        self.rest.push(Rest::Tail(tail));
        Some((item, Place::Item))
    }

    fn bracket_if(&mut self, needed: bool) {
        if needed {
            self.out.push("(");
            self.close_later(1);
        }
    }

    #[inline]
    fn close_later(&mut self, brackets: usize) {
        match self.rest.last_mut() {
            Some(Rest::Close(count)) => *count += brackets,
            _ => self.rest.push(Rest::Close(brackets)),
        }
    }
}
