//! The pragmas that hold for the whole program, and so are read before any rule.

use std::collections::HashMap;

use cadmium_runtime::syntax::{Fixity, is_ac, plain_name};

use super::Checked;
use super::definitions::{built_ins, bundled_functions, definitions, foreign_functions, is_built_in, is_constant};
use super::pragma::{expected, indicator};
use super::privacy::Privacy;
use crate::diagnostics::{Diagnostic, Files, Place};
use crate::load::{Clause, Declared, Shape, Syntax, declared_operators};
use crate::rules::{Arity, Declarations, Functor, Identity, Literal, Source, Term, spelled};

/// Each with an example, in the order in which they are read: a later one asks which names are AC.
pub const DECLARATIONS: [(&str, &str); 6] = [
    ("ac", "ac(max)"),
    ("private", "private(helper/2)"),
    ("operator", "operator(700, xfx, ===)"),
    ("commutative", "commutative(eq/2)"),
    ("identity", "identity(*, 1)"),
    ("memo", "memo(fib/1)"),
];

/// A functor that a declaration names.
#[derive(Debug)]
pub struct Named {
    /// The pragma, or [`ELEMENT`].
    pub by: &'static str,
    pub functor: Functor,
    pub place: Place,
}

/// Stands for the second argument of `identity`.
const ELEMENT: &str = "element";

struct Declarer<'a> {
    privacy: &'a Privacy<'a>,
    declarations: &'a mut Declarations,
    named: &'a mut Vec<Named>,
    /// Where each operator was first declared.
    operators: HashMap<(String, Fixity), Place>,
}

pub fn declare(clauses: &[Clause], privacy: &Privacy, files: &Files, checked: &mut Checked) -> Vec<Diagnostic> {
    let (declarations, named) = (&mut checked.program.declarations, &mut checked.named);
    let (mut declarer, mut errors) = (Declarer { privacy, declarations, named, operators: HashMap::new() }, Vec::new());
    for (name, example) in DECLARATIONS {
        for (clause, pragma) in clauses.iter().filter_map(|clause| Some((clause, clause.pragma(name)?))) {
            let error = declarer.add(name, pragma, files.source(clause.place)).err();
            let form = |error: &Diagnostic| error.remarks.is_empty().then(|| format!("write `pragma {example}.`"));
            errors.extend(error.map(|error| error.clone().maybe_help(form(&error))));
        }
    }
    let private = privacy.symbols().map(|(name, arity)| declarer.declarations.functor(name, arity)).collect();
    declarer.declarations.private = private;
    errors
}

impl Declarer<'_> {
    fn add(&mut self, by: &'static str, pragma: Syntax, source: Source) -> Result<(), Diagnostic> {
        match (by, &pragma.arguments().collect::<Vec<_>>()[..]) {
            ("operator", _) => declared_operators(pragma)?.into_iter().try_for_each(|it| self.operator(it)),
            ("identity", &[operator, element]) => self.identity(operator, element, source),
            ("identity", _) => Err(expected(pragma, "two arguments")),
            ("ac", &[name]) => self.ac(name),
            (_, &[written]) => self.indicated(by, written, source),
            _ => Err(expected(pragma, "one argument")),
        }
    }

    fn name(&mut self, by: &'static str, name: &str, arity: usize, place: Place) -> Functor {
        let functor = self.declarations.functor(self.privacy.name(place.file, name, arity), arity);
        self.named.push(Named { by, functor: functor.clone(), place });
        functor
    }

    fn ac(&mut self, written: Syntax) -> Result<(), Diagnostic> {
        let (name, place) =
            (written.atom().ok_or_else(|| expected(written, "a name, without an arity"))?, written.place());
        let error = |reason| {
            let error = Diagnostic::error(place, format!("`{}` cannot be an AC operator: {reason}", spelled(name)));
            Err(error.help("choose another name"))
        };
        match name {
            "<" | "=" | ">" | "undefined" => return error("a built-in gives this atom"),
            "^" | "@" | "\\" | "|" | ":=" | "<=>" | "==>" | "!." | "!:" => {
                return error("it is part of the syntax of rules");
            }
            _ if is_ac(name) => return Ok(()),
            _ => {}
        }
        self.declarations.ac.insert(self.privacy.name(place.file, name, 2).to_owned());
        self.name("ac", name, 2, place);
        Ok(())
    }

    fn indicated(&mut self, by: &'static str, written: Syntax, source: Source) -> Result<(), Diagnostic> {
        let (name, arity) =
            indicator(written).ok_or_else(|| expected(written, "a name and an arity of at most 255"))?;
        let functor = self.name(by, name, arity, written.place());
        let error = |message: String| Diagnostic::error(written.place(), message);
        match (by, functor.arity) {
            ("private", _) if is_ac(name) && !name.starts_with(['&', '~']) => {
                return Err(
                    error(format!("`{name}` cannot be private: every program shares it")).help("choose another name")
                );
            }
            ("commutative", Arity::Ac) => {
                let error = self.beside(
                    "ac",
                    &functor,
                    error(format!("`{functor}` is AC, and so has no two arguments to order")),
                );
                return Err(error.help("an AC operator is commutative already, so remove this pragma"));
            }
            ("commutative", Arity::Fixed(2)) => add_once(&mut self.declarations.commutative, functor, source),
            ("commutative", _) => return Err(error("only a functor of two arguments can be commutative".to_owned())),
            ("memo", Arity::Ac) => {
                let error =
                    self.beside("ac", &functor, error(format!("the AC operator `{functor}` cannot be remembered")));
                return Err(error.help("remember a function that builds its terms instead"));
            }
            ("memo", _) => add_once(&mut self.declarations.memo, functor, source),
            _ => {}
        }
        Ok(())
    }

    fn identity(&mut self, operator: Syntax, written: Syntax, source: Source) -> Result<(), Diagnostic> {
        let name = operator.atom().ok_or_else(|| expected(operator, "the name of an operator, without an arity"))?;
        let element = match (written.shape(), written.atom()) {
            (Shape::Literal(number @ (Literal::Int(_) | Literal::Float(_))), _) => Term::Literal(number.clone()),
            (_, Some(atom)) if atom == name => {
                return Err(Diagnostic::error(written.place(), "an operator cannot be its own identity")
                    .help("choose a number or another atom"));
            }
            (_, Some(atom)) => Term::Apply(self.name(ELEMENT, atom, 0, written.place()), Vec::new()),
            _ => return Err(expected(written, "an atom or a number")),
        };
        let operator = self.name("identity", name, 2, operator.place());
        match self.declarations.identity(&operator) {
            None => self.declarations.identities.push(Identity { operator, element, source }),
            Some(known) if *known == element => {}
            Some(_) => {
                let error = Diagnostic::error(written.place(), format!("`{operator}` has another identity already"));
                return Err(self
                    .beside("identity", &operator, error)
                    .help("an operator has only one, so remove a pragma"));
            }
        }
        Ok(())
    }

    fn operator(&mut self, Declared { name, place, fixity, operator }: Declared) -> Result<(), Diagnostic> {
        let error = |reason: &str| Diagnostic::error(place, format!("`{}` {reason}", spelled(name)));
        let table = &self.declarations.operators;
        let rival = match fixity {
            Fixity::Prefix => table.get(name, fixity).map(|known| (fixity, known)),
            _ => table.after_operand(name),
        };
        match rival {
            Some(rival) if rival == (fixity, operator) => return Ok(()),
            Some((known, _)) => {
                let error = error(if known == fixity {
                    "has another priority or type already"
                } else {
                    "cannot be both infix and postfix"
                });
                return Err(match self.operators.get(&(name.to_owned(), known)) {
                    Some(first) => error
                        .label(*first, "declared here")
                        .help("goals are read by the operators of all files, so they must agree"),
                    None => error.help("the fixed table cannot be changed, so choose another name"),
                });
            }
            None => {}
        }
        let functor = self.name("operator", name, if fixity == Fixity::Infix { 2 } else { 1 }, place);
        if functor.arity == Arity::Ac && fixity != Fixity::Infix {
            let error = self.beside("ac", &functor, error("is AC, so its term of one operand is that operand"));
            return Err(error.help("make it infix, or choose a name that is not AC"));
        }
        self.declarations.operators.declare(name, fixity, operator);
        self.operators.insert((name.to_owned(), fixity), place);
        Ok(())
    }

    /// Points at the first declaration of this kind for the functor too.
    fn beside(&self, by: &str, functor: &Functor, error: Diagnostic) -> Diagnostic {
        let first = self.named.iter().find(|named| named.by == by && named.functor == *functor);
        first.into_iter().fold(error, |error, first| error.label(first.place, "declared here"))
    }
}

fn add_once(all: &mut Vec<(Functor, Source)>, functor: Functor, source: Source) {
    if all.iter().all(|(known, _)| *known != functor) {
        all.push((functor, source));
    }
}

/// An error for each declaration that names a functor which has its meaning from elsewhere.
pub fn conflicts(checked: &Checked, files: &Files) -> Vec<Diagnostic> {
    let bundled = bundled_functions(checked, files);
    let conflict = |Named { by, functor, place }: &Named| {
        let error = |message: String| Diagnostic::error(*place, message);
        if *by == ELEMENT {
            let (_, definition) = definitions(checked).find(|(defined, _)| *defined == functor)?;
            let error = error(format!("`{functor}` cannot be an identity: it is rewritten")).label(definition, "here");
            return Some(error.help("name the atom or number that it becomes"));
        }
        // An AC operator takes the name at every arity.
        let is_meant = |other: &Functor| {
            other.name == plain_name(&functor.name) && (functor.arity == Arity::Ac || other.arity == functor.arity)
        };
        let plain = |arity| Functor { name: plain_name(&functor.name).to_owned(), arity };
        let is_fixed = |other: Functor| is_meant(&other) && (is_constant(&other) || is_built_in(&other));
        let is_reserved = matches!(plain_name(&functor.name), "::" | "$::" | "$cc");
        let cannot = |reason: &str| error(format!("`pragma {by}` cannot name `{functor}`: {reason}"));
        if is_reserved || built_ins().chain([functor.arity, Arity::Fixed(0), Arity::Fixed(2)].map(plain)).any(is_fixed)
        {
            return Some(cannot("it is built in").help("choose another name"));
        }
        let module = bundled.iter().filter(|(other, _)| is_meant(other)).map(|(_, module)| module).min();
        if let Some(module) = module.filter(|_| files[place.file].bundled_module().is_none()) {
            let error = cannot(&format!("it is a function of the bundled module `{module}`"));
            return Some(error.help(format!("choose another name, or remove `import {module}.`")));
        }
        let (_, pragma) = foreign_functions(checked)
            .find(|(other, _)| *other == functor && matches!(*by, "commutative" | "identity"))?;
        let error = cannot("it is a foreign function").label(pragma, "declared here");
        Some(error.help("declare a symbol with rules, and let those call the function"))
    };
    checked.named.iter().filter_map(conflict).collect()
}
