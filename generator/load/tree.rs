//! The syntax tree of a clause. It is flat, so a clause of any depth can be held, walked and dropped.

use std::collections::HashSet;

use cadmium_runtime::syntax::{self, Lexer, NodeKind, OPTIONAL, SEGMENT, Span, Token, TokenKind};

use crate::diagnostics::{FileId, Place};
use crate::rules::Literal;

#[derive(Debug)]
pub struct Clause {
    /// The `name` of `name @ Rule`.
    pub name: Option<(String, Place)>,
    pub place: Place,
    /// In postorder.
    nodes: Vec<Node>,
}

#[derive(Debug)]
struct Node {
    shape: Shape,
    span: Span,
    name_span: Option<Span>,
    arguments: Vec<usize>,
}

#[derive(Debug)]
pub enum Shape {
    Literal(Literal),
    Variable(String),
    Functor(String),
    /// `Xs...`, whose one argument is the variable.
    Segment,
    /// `?A`, likewise.
    Optional,
}

/// A term of a clause, as it was written.
#[derive(Debug, Clone, Copy)]
pub struct Syntax<'a> {
    clause: &'a Clause,
    index: usize,
}

impl Clause {
    pub fn new(file: FileId, text: &str, clause: syntax::Clause) -> Clause {
        let mut nodes: Vec<Node> = Vec::with_capacity(clause.nodes.len());
        let mut parentless: Vec<usize> = Vec::new();
        let marked: HashSet<Span> = clause.marked.into_iter().collect();
        for syntax::Node { kind, span } in clause.nodes {
            let (shape, arity) = match kind {
                NodeKind::Int(value) => (Shape::Literal(Literal::Int(value.into())), 0),
                NodeKind::BigInt(value) => (Shape::Literal(Literal::Int(*value)), 0),
                NodeKind::Float(value) => (Shape::Literal(Literal::Float(value.to_bits())), 0),
                NodeKind::String(text) => (Shape::Literal(Literal::String(text.into_owned())), 0),
                NodeKind::Variable(name) => (Shape::Variable(name.into_owned()), 0),
                NodeKind::Functor(name, 1) if name == SEGMENT && marked.contains(&span) => (Shape::Segment, 1),
                NodeKind::Functor(name, 1) if name == OPTIONAL && marked.contains(&span) => (Shape::Optional, 1),
                NodeKind::Functor(name, arity) => (Shape::Functor(name.into_owned()), arity as usize),
            };
            let arguments = parentless.split_off(parentless.len() - arity);
            let name_span = match &shape {
                Shape::Functor(name) => name_span(text, name, span, arguments.first().map(|&first| nodes[first].span)),
                _ => None,
            };
            parentless.push(nodes.len());
            nodes.push(Node { shape, span, name_span, arguments });
        }
        let name = clause.name.map(|(name, span)| (name.into_owned(), Place { file, span }));
        Clause { name, place: Place { file, span: clause.span }, nodes }
    }

    pub fn root(&self) -> Syntax<'_> {
        Syntax { clause: self, index: self.nodes.len() - 1 }
    }

    /// What follows `pragma`, if that has this name.
    pub fn pragma(&self, name: &str) -> Option<Syntax<'_>> {
        let [pragma] = self.root().split("pragma").filter(|_| self.name.is_none())?;
        Some(pragma).filter(|pragma| pragma.name() == Some(name))
    }
}

/// The name of a term stands after its first argument, if it is an operator there, or else at its start.
fn name_span(text: &str, name: &str, term: Span, first_argument: Option<Span>) -> Option<Span> {
    let tokens = |start| Lexer::starting_at(text, start).take_while(|token| token.span.end() <= term.end());
    let spells_name = |token: &Token| token.kind == TokenKind::Quoted || &text[token.span.range()] == name;
    let is_bracket = |token: &Token| matches!(token.kind, TokenKind::Mark(b')' | b'`'));
    let operator = first_argument.and_then(|first| tokens(first.end()).find(|token| !is_bracket(token)));
    operator.filter(spells_name).or_else(|| tokens(term.start()).next().filter(spells_name)).map(|token| token.span)
}

impl<'a> Syntax<'a> {
    fn node(self) -> &'a Node {
        &self.clause.nodes[self.index]
    }

    pub fn shape(self) -> &'a Shape {
        &self.node().shape
    }

    pub fn place(self) -> Place {
        Place { file: self.clause.place.file, span: self.node().span }
    }

    /// Where the name of an atom or compound is written. That of a list, or of `F(X)`, is not.
    pub fn name_place(self) -> Option<Place> {
        self.node().name_span.map(|span| Place { span, ..self.place() })
    }

    pub fn arguments(self) -> impl DoubleEndedIterator<Item = Syntax<'a>> + ExactSizeIterator {
        self.node().arguments.iter().map(move |&index| Syntax { index, ..self })
    }

    /// The name of an atom or compound.
    pub fn name(self) -> Option<&'a str> {
        if let Shape::Functor(name) = self.shape() { Some(name) } else { None }
    }

    pub fn atom(self) -> Option<&'a str> {
        self.name().filter(|_| self.node().arguments.is_empty())
    }

    pub fn variable(self) -> Option<&'a str> {
        if let Shape::Variable(name) = self.shape() { Some(name) } else { None }
    }

    pub fn string(self) -> Option<&'a str> {
        if let Shape::Literal(Literal::String(text)) = self.shape() { Some(text) } else { None }
    }

    /// The arguments, if this is `name/N`.
    pub fn split<const N: usize>(self, name: &str) -> Option<[Syntax<'a>; N]> {
        let arguments: [usize; N] = self.node().arguments.as_slice().try_into().ok()?;
        (self.name() == Some(name)).then(|| arguments.map(|index| Syntax { index, ..self }))
    }

    /// The operands from left to right, through any nesting of terms for which `is_joint` holds.
    pub fn operands(self, is_joint: impl Fn(Syntax<'a>) -> bool) -> Vec<Syntax<'a>> {
        let (mut operands, mut waiting) = (Vec::new(), vec![self]);
        while let Some(term) = waiting.pop() {
            if is_joint(term) { waiting.extend(term.arguments().rev()) } else { operands.push(term) }
        }
        operands
    }

    /// The term and all that it holds, in no order.
    pub fn subterms(self) -> impl Iterator<Item = Syntax<'a>> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || waiting.pop().inspect(|term| waiting.extend(term.arguments())))
    }

    /// A pattern without its `V@` and its annotations.
    pub fn core(mut self) -> Syntax<'a> {
        while let Some(inner) = self.split("@").map(|[_, inner]| inner).or(self.split("::").map(|[inner, _]| inner)) {
            self = inner;
        }
        self
    }

    pub fn conjuncts(self) -> Vec<Syntax<'a>> {
        self.operands(|term| term.name() == Some("/\\"))
    }
}
