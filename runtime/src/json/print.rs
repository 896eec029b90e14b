//! A term as one line of JSON.

use crate::limits::Depth;
use crate::term::operands::Sorted;
use crate::term::{Ref, Symbols, Term, tag};
use crate::text::{Buffer, Text};
use std::fmt;

/// Displays as a JSON string, without any character that a reader might take for the end of a line.
pub struct Quoted<'a>(pub &'a str);

impl Quoted<'_> {
    fn write(&self, push: &mut dyn FnMut(&str)) {
        push("\"");
        let mut plain = 0;
        let is_special = |c: char| c.is_control() || matches!(c, '"' | '\\' | '\u{2028}' | '\u{2029}');
        for (at, special) in self.0.char_indices().filter(|&(_, c)| is_special(c)) {
            push(&self.0[plain..at]);
            plain = at + special.len_utf8();
            match special {
                '"' => push("\\\""),
                '\\' => push("\\\\"),
                '\n' => push("\\n"),
                _ => push(&format!("\\u{:04x}", u32::from(special))),
            }
        }
        push(&self.0[plain..]);
        push("\"");
    }
}

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut result = Ok(());
        self.write(&mut |text| result = result.and_then(|()| f.write_str(text)));
        result
    }
}

/// The goal's limits apply, as they do to text.
pub fn print(symbols: &Symbols, term: Ref<'_>) -> Text {
    let mut printer = Printer { symbols, out: Buffer::default(), rest: vec![Rest::Term(term)] };
    while let Some(rest) = printer.rest.pop().filter(|_| !printer.out.is_cut()) {
        printer.step(rest);
    }
    printer.out.finish()
}

/// What is left to print. Each of the sequences has a comma before every member.
enum Rest<'a> {
    Term(Ref<'a>),
    /// A term without its annotations.
    Bare(Ref<'a>),
    /// Closes so many compounds.
    Close(usize),
    Arguments(&'a [Term]),
    Operands(Box<Sorted<'a>>),
    Note(Ref<'a>),
    /// The tail of a list that is an array.
    Items(Ref<'a>),
    /// The tail of one that is not.
    Cells(Ref<'a>),
}

struct Printer<'a> {
    symbols: &'a Symbols,
    out: Buffer,
    rest: Vec<Rest<'a>>,
}

fn is_plain(term: Ref<'_>, tag: crate::term::Tag) -> bool {
    term.tag() == tag && !term.has_notes()
}

impl<'a> Printer<'a> {
    fn step(&mut self, rest: Rest<'a>) {
        match rest {
            Rest::Term(term) if term.has_notes() => self.annotated(term),
            Rest::Term(term) | Rest::Bare(term) => self.bare(term),
            Rest::Close(count) => {
                self.out.push("]}");
                self.out.repeat_last(2, count - 1);
            }
            Rest::Arguments(arguments) => {
                self.out.push(",");
                self.arguments(arguments);
            }
            Rest::Operands(mut operands) => {
                let Some(operand) = operands.next() else { return };
                self.out.push(",");
                self.rest.extend([Rest::Operands(operands), Rest::Term(operand)]);
            }
            Rest::Items(tail) if tail.tag() == tag::NIL => self.out.push("]"),
            Rest::Items(tail) => self.item(",", tail),
            Rest::Cells(tail) if is_plain(tail, tag::CONS) => {
                self.out.push(",");
                self.cell(tail);
            }
            Rest::Cells(last) | Rest::Note(last) => {
                self.out.push(",");
                self.rest.push(Rest::Term(last));
            }
        }
    }

    fn annotated(&mut self, term: Ref<'a>) {
        self.open("::");
        let notes = term.notes();
        let bag = notes.bag().filter(|_| notes.tag() == tag::NOTES);
        let sorted = bag.map(|bag| Rest::Operands(Box::new(self.symbols.sorted(bag, Depth::default()))));
        self.rest.extend([sorted.unwrap_or(Rest::Note(notes)), Rest::Bare(term)]);
    }

    fn bare(&mut self, term: Ref<'a>) {
        let Some(name) = self.symbols.name(term) else { return self.leaf(term) };
        if let Some(bag) = term.bag() {
            self.open(if name == "::" { "$::" } else { name });
            let mut operands = Box::new(self.symbols.sorted(bag, Depth::default()));
            let first = operands.next();
            self.rest.push(Rest::Operands(operands));
            self.rest.extend(first.map(Rest::Term));
        } else if term.tag() == tag::CONS {
            let mut end = term.args::<2>()[1];
            while is_plain(end, tag::CONS) {
                end = end.args::<2>()[1];
            }
            if is_plain(end, tag::NIL) { self.item("[", term) } else { self.cell(term) }
        } else if term.arity() == 0 && matches!(name, "[]" | "true" | "false") {
            self.out.push(name);
        } else {
            self.open(name);
            self.arguments(term.arguments());
        }
    }

    fn leaf(&mut self, term: Ref<'_>) {
        if let Some(value) = term.int() {
            self.out.push_int(value);
        } else if let Some(value) = term.big() {
            self.out.push_big(value);
        } else if let Some(value) = term.float() {
            self.out.push_float(value);
        } else if let Some(text) = term.string() {
            self.string(text);
        } else {
            self.out.push("{\"var\":");
            match term.variable_name() {
                Some(name) => self.string(name),
                None => self.string(&format!("V_{}", term.variable_number().unwrap_or_default())),
            }
            self.out.push("}");
        }
    }

    fn string(&mut self, text: &str) {
        Quoted(text).write(&mut |part| self.out.push(part));
    }

    fn open(&mut self, name: &str) {
        self.out.push("{");
        self.string(name);
        self.out.push(":[");
        match self.rest.last_mut() {
            Some(Rest::Close(count)) => *count += 1,
            _ => self.rest.push(Rest::Close(1)),
        }
    }

    fn arguments(&mut self, arguments: &'a [Term]) {
        let Some((first, others)) = arguments.split_first() else { return };
        self.rest.extend((!others.is_empty()).then_some(Rest::Arguments(others)));
        self.rest.push(Rest::Term(first.view()));
    }

    fn item(&mut self, before: &str, cell: Ref<'a>) {
        let [item, tail] = cell.args();
        self.out.push(before);
        self.rest.extend([Rest::Items(tail), Rest::Term(item)]);
    }

    fn cell(&mut self, cell: Ref<'a>) {
        let [item, tail] = cell.args();
        self.open(crate::syntax::CONS);
        self.rest.extend([Rest::Cells(tail), Rest::Term(item)]);
    }
}
