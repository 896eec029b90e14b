//! One term of a rule: resolves its variables, and flattens its lists, annotations and AC terms.

use cadmium_runtime::syntax::{CONS, NIL, PRIVATE};

use super::privacy::Privacy;
use super::scope::Scope;
use super::{Mention, Role};
use crate::diagnostics::{Diagnostic, Place, closest};
use crate::load::{Shape, Syntax};
use crate::rules::{Arity, Declarations, Functor, Literal, Term, Var};

/// The later stages recurse over terms, and so does rustc over the code for them.
const MAX_NESTING: usize = 1000;

/// The place at which a term passes [`MAX_NESTING`]. Nothing more of its rule is looked at.
pub struct TooDeep(Place);

impl From<TooDeep> for Diagnostic {
    fn from(TooDeep(place): TooDeep) -> Diagnostic {
        Diagnostic::error(place.before(), "this term is nested more than 1,000 deep")
            .help("build it with a recursive rule, or pass it in a goal")
    }
}

/// Converts the terms of one rule, which must come in the order in which they bind variables.
pub struct Terms<'a> {
    privacy: &'a Privacy<'a>,
    declarations: &'a Declarations,
    pub scope: Scope<'a>,
    pub mentions: Vec<Mention>,
    pub mentions_annotations: bool,
    /// Where each optional operand stands.
    pub optional: Vec<Place>,
    pub errors: Vec<Diagnostic>,
}

impl<'a> Terms<'a> {
    pub fn new(privacy: &'a Privacy<'a>, declarations: &'a Declarations) -> Self {
        let (scope, mentions, mentions_annotations, optional, errors) = Default::default();
        Terms { privacy, declarations, scope, mentions, mentions_annotations, optional, errors }
    }

    pub fn convert(&mut self, syntax: Syntax<'a>, role: Role) -> Result<Term, TooDeep> {
        self.term(syntax, role, 0)
    }

    fn term(&mut self, syntax: Syntax<'a>, role: Role, depth: usize) -> Result<Term, TooDeep> {
        if depth > MAX_NESTING {
            return Err(TooDeep(syntax.place()));
        }
        if let Some(var) = self.variable(syntax, role) {
            return Ok(Term::Var(var));
        }
        if let Shape::Literal(literal) = syntax.shape() {
            return Ok(Term::Literal(literal.clone()));
        }
        if let Shape::Segment | Shape::Optional = syntax.shape() {
            return Ok(self.marked(syntax, role));
        }
        if let Some(name) = prefixed_variable(syntax, "^") {
            return Ok(Term::Literal(Literal::GoalVariable(name.to_owned())));
        }
        if let Some([name, pattern]) = syntax.split("@").filter(|_| role == Role::Pattern)
            && let Some(var) = self.variable(name, role)
        {
            return Ok(Term::Named(var, Box::new(self.term(pattern, role, depth + 1)?)));
        }
        let written = operator(syntax).unwrap_or_default();
        if written.contains(PRIVATE) {
            let error = Diagnostic::error(syntax.place(), "a name in a rule cannot hold the noncharacter U+FFFF");
            self.errors.push(error.help("keep such text in a string"));
        }
        let name = self.privacy.name(syntax.place().file, written, syntax.arguments().len());
        self.mentions_annotations |= name == "::";
        if syntax.split::<2>(CONS).is_some() {
            self.list(syntax, role, depth + 1)
        } else if is_annotated(syntax) {
            self.annotated(syntax, role, depth + 1)
        } else if self.declarations.is_ac(name) {
            let operands = self.each(syntax.operands(|term| joins(term, written)), role, depth + 1)?;
            Ok(self.mention(ac(name, operands), syntax, role))
        } else {
            let functor = Functor { name: name.to_owned(), arity: Arity::Fixed(syntax.arguments().len()) };
            let arguments = self.each(syntax.arguments(), role, depth + 1)?;
            if role == Role::Pattern && name == "call" && !arguments.is_empty() {
                self.errors.push(
                    Diagnostic::error(syntax.place(), "a pattern cannot hold `call`, for which `F(X)` is short")
                        .help("take the term apart in a guard, as in `[F | Args] := deconstruct(T)`"),
                );
            }
            Ok(self.mention(Term::Apply(functor, arguments), syntax, role))
        }
    }

    fn each(
        &mut self,
        terms: impl IntoIterator<Item = Syntax<'a>>,
        role: Role,
        depth: usize,
    ) -> Result<Vec<Term>, TooDeep> {
        terms.into_iter().map(|term| self.term(term, role, depth)).collect()
    }

    fn mention(&mut self, term: Term, syntax: Syntax, role: Role) -> Term {
        if let Term::Apply(functor, _) = &term {
            self.mentions.push(Mention {
                functor: functor.clone(),
                place: syntax.place(),
                name_place: syntax.name_place(),
                role,
            });
        }
        term
    }

    /// The variable of `Xs...` or `?A`.
    fn marked_variable(&mut self, syntax: Syntax<'a>, role: Role) -> Var {
        let inner = syntax.arguments().next().and_then(|inner| self.variable(inner, role));
        inner.expect("the reader marks only variables")
    }

    /// An optional operand, or a segment that is no item of a list.
    fn marked(&mut self, syntax: Syntax<'a>, role: Role) -> Term {
        let (var, place) = (self.marked_variable(syntax, role), syntax.place());
        let name = &self.scope.names[var.0];
        self.errors.push(match syntax.shape() {
            Shape::Optional if role == Role::Pattern => {
                self.optional.push(place);
                return Term::Optional(var);
            }
            Shape::Optional => Diagnostic::error(place, "only a pattern can have an optional operand")
                .help(format!("write `{name}`: it is the identity if the operand was absent")),
            _ => Diagnostic::error(place, "a segment must be a whole item of a list")
                .help(format!("write `[First, {name}..., Last]` for its items, or `{name}` for their list")),
        });
        Term::Var(var)
    }

    fn list(&mut self, mut rest: Syntax<'a>, role: Role, depth: usize) -> Result<Term, TooDeep> {
        let mut items = Vec::new();
        let tail = loop {
            let Some([item, tail]) = rest.split(CONS) else { break self.term(rest, role, depth)? };
            if let Shape::Segment = item.shape() {
                let var = self.marked_variable(item, role);
                let is_last = tail.atom() == Some(NIL);
                break if is_last {
                    Term::Var(var)
                } else {
                    Term::Segment(var, Box::new(self.term(tail, role, depth)?))
                };
            }
            items.push(self.term(item, role, depth)?);
            rest = tail;
        };
        Ok(match tail {
            _ if items.is_empty() => tail,
            Term::List(more, tail) => Term::List([items, more].concat(), tail),
            tail => Term::List(items, Box::new(tail)),
        })
    }

    fn annotated(&mut self, syntax: Syntax<'a>, role: Role, depth: usize) -> Result<Term, TooDeep> {
        let mut waiting = self.each(syntax.operands(is_annotated), role, depth)?;
        waiting.reverse();
        let (mut subject, mut annotations) = (None, Vec::new());
        while let Some(part) = waiting.pop() {
            match part {
                Term::Annotated(inner, more) => waiting.extend(more.into_iter().rev().chain([*inner])),
                _ if subject.is_none() => subject = Some(part),
                Term::Apply(functor, more) if functor.name == "::" => waiting.extend(more.into_iter().rev()),
                _ => annotations.push(part),
            }
        }
        let subject = subject.expect("`::` has a left operand");
        Ok(if annotations.is_empty() { subject } else { Term::Annotated(Box::new(subject), annotations) })
    }

    /// The variable that `X`, `!.S` or `!:S` stands for.
    fn variable(&mut self, syntax: Syntax<'a>, role: Role) -> Option<Var> {
        let place = syntax.place();
        let var = if let Some(name) = syntax.variable() {
            self.scope.find(name).unwrap_or_else(|| {
                if role == Role::Guard {
                    self.errors.push(self.unbound(name, place));
                }
                self.scope.bind(name)
            })
        } else if let Some(name) = prefixed_variable(syntax, "!.") {
            self.scope.latest(name).unwrap_or_else(|| {
                if role != Role::Pattern {
                    let error = Diagnostic::error(place, format!("the state variable `{name}` has no version to read"));
                    self.errors.push(error.help(format!("bind one with `!:{name}`, in the head or left of `:=`")));
                }
                self.scope.bind(name)
            })
        } else {
            let name = prefixed_variable(syntax, "!:")?;
            if role == Role::Guard {
                let error = Diagnostic::error(place, format!("nothing binds this version of `{name}`"));
                self.errors.push(error.help(format!("`!.{name}` reads the latest version")));
            }
            self.scope.bind_next(name)
        };
        self.scope.occurrences[var.0].push(place);
        Some(var)
    }

    fn unbound(&self, name: &str, place: Place) -> Diagnostic {
        let error = Diagnostic::error(place, format!("nothing binds the guard's variable `{name}`"));
        match closest(name, self.scope.names.iter().map(String::as_str)) {
            _ if name == "_" => error.note("each `_` is a new variable"),
            None => error.help(format!("bind it in the head, the context or an earlier guard `{name} := Term`")),
            similar => error.misspells(Some(place), similar),
        }
    }
}

/// The name of an atom or compound. `$::` is how the AC operator `::` is written.
pub fn operator(syntax: Syntax<'_>) -> Option<&str> {
    syntax.name().map(|name| if name == "$::" { "::" } else { name })
}

fn is_annotated(syntax: Syntax) -> bool {
    syntax.split::<2>("::").is_some()
}

fn joins(syntax: Syntax, name: &str) -> bool {
    operator(syntax) == Some(name) && !is_annotated(syntax)
}

fn prefixed_variable<'a>(syntax: Syntax<'a>, prefix: &str) -> Option<&'a str> {
    syntax.split(prefix).and_then(|[operand]| operand.variable())
}

/// The flat term of these operands, one of which may have turned out to have the same operator, as `'&'(a + b)` does.
fn ac(name: &str, operands: Vec<Term>) -> Term {
    let mut flat = Vec::with_capacity(operands.len());
    for operand in operands {
        match operand {
            Term::Apply(functor, inner) if functor.name == name => flat.extend(inner),
            _ => flat.push(operand),
        }
    }
    let arity = match flat.len() {
        0 => Arity::Fixed(0),
        1 => return flat.remove(0),
        _ => Arity::Ac,
    };
    Term::Apply(Functor { name: name.to_owned(), arity }, flat)
}
