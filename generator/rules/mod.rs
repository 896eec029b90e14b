//! Checked rules: what the front end hands to the analyses.
//!
//! Imports are resolved, state variables and `F(X)` are desugared, AC terms are flat, and every located error of
//! the language has been raised. No term is nested deeper than 1,000. The name of a private symbol goes on after
//! [`PRIVATE`](cadmium_runtime::syntax::PRIVATE), so that equal functors are one symbol.

mod declarations;
mod display;
mod walk;

use std::collections::BTreeSet;
use std::sync::Arc;

use num_bigint::BigInt;

pub use declarations::{Declarations, Identity};
pub use display::spelled;

/// A whole program, with the rules of its modules standing where they were first imported.
#[derive(Debug, Clone, Default)]
pub struct Program {
    pub rules: Vec<Rule>,
    pub foreign: Vec<Foreign>,
    pub declarations: Declarations,
    pub host: Option<Host>,
    /// The functors of the Rust types whose values are its goals, as far as those are known.
    pub constructors: BTreeSet<Functor>,
    /// The text of each `pragma doc`.
    pub docs: Vec<(Functor, String)>,
    /// Whether any rule mentions `::` or `$::`, which changes how annotations travel.
    pub mentions_annotations: bool,
}

#[derive(Debug, Clone)]
pub struct Rule {
    pub name: Option<String>,
    /// `==>` rather than `<=>`. Such a rule has no context.
    pub propagates: bool,
    /// One pattern for each conjunct.
    pub context: Vec<Term>,
    /// An application, or a variable that a guard requires to be `var`; either may be named or annotated.
    pub head: Term,
    pub guards: Vec<Guard>,
    pub body: Term,
    /// The name of each [`Var`]. Every `_` and every version of a state variable is one of its own.
    pub variables: Vec<String>,
    pub source: Source,
    pub provenance: Provenance,
}

/// How a rule came to be. Until a program is desugared, each is as written.
#[derive(Debug, Clone)]
pub enum Provenance {
    Written,
    /// One of those that this rule stands for. They are neighbours, and number its variables as it does.
    Variant(Arc<Rule>),
    /// It does the work of a declaration or a notation. No message or trace shows it, and annotations pass through it.
    Implied,
}

impl Rule {
    /// The rule as it was written, if it was.
    pub fn written(&self) -> Option<&Rule> {
        match &self.provenance {
            Provenance::Written => Some(self),
            Provenance::Variant(written) => Some(written),
            Provenance::Implied => None,
        }
    }

    /// Whether the two are one rule, or variants of one.
    pub fn is_written_as(&self, other: &Rule) -> bool {
        std::ptr::eq(self.written().unwrap_or(self), other.written().unwrap_or(other))
    }
}

/// Where a rule or pragma was written.
#[derive(Debug, Clone, Default)]
pub struct Source {
    /// The file's name without its folder, so that generated code is the same from anywhere.
    pub file: String,
    /// The file is a bundled module.
    pub bundled: bool,
    pub line: usize,
    pub column: usize,
    /// The clause as written, with its full stop.
    pub text: String,
}

/// An index into [`Rule::variables`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub usize);

#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Functor {
    pub name: String,
    pub arity: Arity,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Arity {
    /// Atoms have none, the bare atom of an AC operator too.
    Fixed(usize),
    /// Two operands or more. The operator written `$::` is named `::`.
    Ac,
}

/// A pattern, a guard's term or a body.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Var(Var),
    Literal(Literal),
    /// An atom or compound other than a list cell. No operand of an AC term has the same operator or is its atom.
    Apply(Functor, Vec<Term>),
    /// One item or more, and a tail that is not itself a `List`. Length is not nesting.
    List(Vec<Term>, Box<Term>),
    /// `[Xs... | Rest]`. A segment at the very end of a list is its tail instead.
    Segment(Var, Box<Term>),
    /// `?A`, in patterns only: an operand, or the second argument, of an operator that has an identity.
    Optional(Var),
    /// `V@Pattern`, in patterns only.
    Named(Var, Box<Term>),
    /// `T::a::b`. Neither `T` nor an annotation is itself `Annotated`.
    Annotated(Box<Term>, Vec<Term>),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Literal {
    Int(BigInt),
    /// The bits of an `f64`.
    Float(u64),
    String(String),
    /// `^X`: the goal's variable of that name.
    GoalVariable(String),
}

/// One conjunct of a guard. All variables are bound by then, but for those that a `Match` pattern binds.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Guard {
    Is(Kind, Term),
    /// `Pattern := Term`.
    Match(Term, Term),
    /// Its normal form must be `true`.
    Holds(Term),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// `term(X)`.
    Any,
    Var,
    NonVar,
    Int,
    Float,
    String,
    Functor,
}

/// A Rust function that stands in for the rules of a functor.
#[derive(Debug, Clone)]
pub struct Foreign {
    pub functor: Functor,
    /// A valid Rust path.
    pub path: String,
    pub result: Normality,
    /// Whether equal calls may share one result. Only functions of bundled modules are known to.
    pub pure: bool,
    pub source: Source,
}

impl Foreign {
    /// The path within the runtime's library, whose functions work on its terms directly.
    pub fn native_path(&self) -> Option<&str> {
        self.path.strip_prefix("::cadmium_runtime::__private::library::")
    }
}

/// What a Rust caller lends to foreign functions.
#[derive(Debug, Clone)]
pub struct Host {
    /// A valid Rust type.
    pub rust_type: String,
}

/// What is left to do with the result of a foreign function.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Normality {
    Normalised,
    AlmostNormalised,
    Unnormalised,
}

/// A program that is well-formed but beyond what the back end can compile.
#[derive(Debug)]
pub struct Refusal {
    pub message: String,
    pub source: Source,
}
