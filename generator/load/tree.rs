//! The syntax tree of a clause. It is flat, so a clause of any depth can be held, walked and dropped.

use cadmium_runtime::syntax::{self, NodeKind, Span};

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
    arguments: Vec<usize>,
}

#[derive(Debug)]
pub enum Shape {
    Literal(Literal),
    Variable(String),
    Functor(String),
}

/// A term of a clause, as it was written.
#[derive(Debug, Clone, Copy)]
pub struct Syntax<'a> {
    clause: &'a Clause,
    index: usize,
}

impl Clause {
    pub fn new(file: FileId, clause: syntax::Clause) -> Clause {
        let mut nodes = Vec::with_capacity(clause.nodes.len());
        let mut parentless = Vec::new();
        for syntax::Node { kind, span } in clause.nodes {
            let (shape, arity) = match kind {
                NodeKind::Int(value) => (Shape::Literal(Literal::Int(value.into())), 0),
                NodeKind::BigInt(value) => (Shape::Literal(Literal::Int(*value)), 0),
                NodeKind::Float(value) => (Shape::Literal(Literal::Float(value.to_bits())), 0),
                NodeKind::String(text) => (Shape::Literal(Literal::String(text.into_owned())), 0),
                NodeKind::Variable(name) => (Shape::Variable(name.to_owned()), 0),
                NodeKind::Functor(name, arity) => (Shape::Functor(name.into_owned()), arity as usize),
            };
            let arguments = parentless.split_off(parentless.len() - arity);
            parentless.push(nodes.len());
            nodes.push(Node { shape, span, arguments });
        }
        let name = clause.name.map(|(name, span)| (name.into_owned(), Place { file, span }));
        Clause { name, place: Place { file, span: clause.span }, nodes }
    }

    pub fn root(&self) -> Syntax<'_> {
        Syntax { clause: self, index: self.nodes.len() - 1 }
    }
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

    pub fn conjuncts(self) -> Vec<Syntax<'a>> {
        self.operands(|term| term.name() == Some("/\\"))
    }
}
