//! Checked and desugared rules to the prover's. No other module reads them.
//!
//! Every match and destructuring here is exhaustive, so that a new feature of the language cannot slip through. What
//! is not modelled must set [`Rule::unmodelled`], which keeps the prover from promising anything about it.

use cadmium_runtime::syntax::CONS;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{FOREIGN, Guard, Role, Rule};
use crate::check::is_built_in;
use crate::prove::terms::{Bindings, Class, Interval, Symbol, Takes, Term};
use crate::rules::{self, Arity, Declarations, Functor, Kind, Literal, Normality, Program, Provenance, Source};

/// Longer lists would make for deep recursion and slow searches.
const LONGEST_LIST: usize = 500;

/// See [`super::Theory`] for the fields.
pub struct Converted {
    pub rules: Vec<Rule>,
    pub harmless: Vec<Symbol>,
    pub reserved: Vec<String>,
    pub hidden: FxHashSet<Symbol>,
}

pub fn convert(program: &Program) -> Converted {
    // A rule that mentions annotations is found by its terms.
    // Identities and commutativity have become rules. A memo table only saves calls that end.
    let Declarations { ac, operators: _, commutative: _, identities: _, memo: _, private: _ } = &program.declarations;
    let Program { rules, foreign, declarations: _, host: _, constructors: _, docs: _, mentions_annotations: _ } =
        program;
    let (mut symbols, mut harmless, mut unknown) = (FxHashMap::default(), Vec::new(), Vec::new());
    for function in foreign {
        let symbol = Symbol::new(Class::Foreign, &function.functor.name, arity(&function.functor));
        if function.source.bundled && function.pure && function.result == Normality::Normalised {
            harmless.push(symbol.clone());
        }
        // A goal can call it even if no rule does.
        if !function.pure {
            unknown.push(stand_in(&symbol, &function.source));
        }
        symbols.insert(function.functor.clone(), symbol);
    }
    let rules: Vec<Rule> =
        rules.iter().map(|rule| Converter::new(&mut symbols, rule).rule(rule)).chain(unknown).collect();
    let reserved = foreign.iter().map(|function| function.functor.name.clone()).chain(ac.iter().cloned()).collect();
    let is_helper = |symbol: &&Symbol| symbol.name().starts_with('$') && symbol.name().contains('.');
    let hidden = rules
        .iter()
        .filter(|rule| rule.role == Role::Bundled)
        .flat_map(Rule::symbols)
        .filter(is_helper)
        .cloned()
        .collect();
    Converted { rules, harmless, reserved, hidden }
}

fn stand_in(function: &Symbol, source: &Source) -> Rule {
    Rule {
        source: source.clone(),
        role: if source.bundled { Role::Bundled } else { Role::Own },
        propagates: false,
        context: Vec::new(),
        head: Term::new(function, (0..function.arity()).map(Term::Var).collect()),
        guards: Vec::new(),
        body: Term::Var(function.arity()),
        takes: vec![Takes::One; function.arity() + 1],
        fresh: Vec::new(),
        unmodelled: Some(FOREIGN),
        is_loose: false,
    }
}

fn arity(functor: &Functor) -> usize {
    match functor.arity {
        Arity::Fixed(arity) => arity,
        Arity::Ac => 0,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Pattern,
    Guard,
    Body,
}

#[derive(Clone, Default)]
struct Usage {
    in_patterns: usize,
    in_guards: usize,
    is_held_to_one: bool,
}

struct Converter<'a> {
    symbols: &'a mut FxHashMap<Functor, Symbol>,
    /// By variable.
    usage: Vec<Usage>,
    /// The variables of each AC pattern, as written.
    ac_patterns: Vec<Vec<usize>>,
    /// Each `V@Pattern`.
    names: Vec<(usize, Term)>,
    unmodelled: Option<&'static str>,
    is_loose: bool,
}

impl<'a> Converter<'a> {
    fn new(symbols: &'a mut FxHashMap<Functor, Symbol>, rule: &rules::Rule) -> Self {
        let usage = vec![Usage::default(); rule.variables.len()];
        Converter { symbols, usage, ac_patterns: Vec::new(), names: Vec::new(), unmodelled: None, is_loose: false }
    }

    fn rule(mut self, rule: &rules::Rule) -> Rule {
        let rules::Rule { name: _, propagates, context, head, guards, body, variables: _, source, provenance } = rule;
        let role = match provenance {
            Provenance::Implied => Role::Implied,
            Provenance::Written | Provenance::Variant(_) if source.bundled => Role::Bundled,
            Provenance::Written | Provenance::Variant(_) => Role::Own,
        };
        let context = self.each(context, Place::Pattern);
        if matches!(head, rules::Term::Named(..)) {
            self.unmodelled = Some("a name for the whole head");
        }
        let head = self.term(head, Place::Pattern);
        let guards: Vec<Guard> = guards.iter().map(|guard| self.guard(guard)).collect();
        let body = self.term(body, Place::Body);

        let names = self.named_patterns();
        let takes = self.takes();
        if context.iter().any(|conjunct| matches!(conjunct, Term::Var(v) if takes[*v] != Takes::One)) {
            self.unmodelled = Some("a variable for several conjuncts of the context");
        }
        let body = names.apply(&body);
        let mut fresh: Vec<usize> = body.variables().filter(|&v| self.usage[v].in_patterns == 0).collect();
        fresh.sort_unstable();
        fresh.dedup();
        let guards = guards.iter().map(|guard| guard.map(|term| names.apply(term))).collect();
        Rule {
            source: source.clone(),
            role,
            is_loose: self.is_loose,
            propagates: *propagates,
            context,
            head,
            guards,
            body,
            takes,
            fresh,
            unmodelled: self.unmodelled,
        }
    }

    /// A name stands for its pattern, unless another pattern has it too.
    fn named_patterns(&mut self) -> Bindings {
        let mut names = Bindings::default();
        for (variable, pattern) in std::mem::take(&mut self.names) {
            // Under a name, a variable takes one operand, whatever it takes elsewhere.
            self.is_loose |= pattern.is_var();
            if self.usage[variable].in_patterns > 1 {
                self.unmodelled = Some("a name that another pattern repeats");
            } else {
                names.bind(variable, pattern);
            }
        }
        names
    }

    fn takes(&self) -> Vec<Takes> {
        let is_open = |usage: &Usage| usage.in_patterns + usage.in_guards == 1;
        let takes = |usage: &Usage| if usage.is_held_to_one || is_open(usage) { Takes::One } else { Takes::Several };
        let mut takes: Vec<Takes> = self.usage.iter().map(takes).collect();
        for variables in &self.ac_patterns {
            if let Some(&last) = variables.iter().rfind(|&&variable| is_open(&self.usage[variable])) {
                takes[last] = Takes::Rest;
            }
        }
        takes
    }

    fn guard(&mut self, guard: &rules::Guard) -> Guard {
        match guard {
            rules::Guard::Is(kind, term) => {
                let term = self.term(term, Place::Guard);
                if let Term::Var(variable) = term {
                    self.usage[variable].is_held_to_one |= !matches!(kind, Kind::NonVar | Kind::Functor);
                }
                Guard::Is(*kind, term)
            }
            rules::Guard::Match(pattern, term) => {
                Guard::Match(self.term(pattern, Place::Pattern), self.term(term, Place::Guard))
            }
            rules::Guard::Holds(term) => Guard::Holds(self.term(term, Place::Guard)),
        }
    }

    fn each(&mut self, terms: &[rules::Term], place: Place) -> Vec<Term> {
        terms.iter().map(|term| self.term(term, place)).collect()
    }

    fn term(&mut self, term: &rules::Term, place: Place) -> Term {
        match term {
            rules::Term::Var(variable) => self.variable(variable.0, place),
            rules::Term::Literal(literal) => self.literal(literal, place),
            rules::Term::Apply(functor, arguments) => self.apply(functor, arguments, place),
            rules::Term::List(items, _) if items.len() > LONGEST_LIST => self.anything("a very long list", place),
            rules::Term::List(items, tail) => {
                let cell = self.symbol(&Functor { name: CONS.to_owned(), arity: Arity::Fixed(2) });
                let items = self.each(items, place);
                items.into_iter().rfold(self.term(tail, place), |tail, item| Term::new(&cell, vec![item, tail]))
            }
            rules::Term::Segment(..) => self.anything("a segment of a list", place),
            rules::Term::Optional(_) => self.anything("an optional operand", place),
            rules::Term::Named(variable, pattern) => {
                self.variable(variable.0, place);
                let pattern = self.term(pattern, place);
                self.names.push((variable.0, pattern.clone()));
                pattern
            }
            rules::Term::Annotated(subject, annotations) => {
                self.unmodelled = Some("annotations");
                self.each(annotations, place);
                self.term(subject, place)
            }
        }
    }

    fn variable(&mut self, variable: usize, place: Place) -> Term {
        match place {
            Place::Pattern => self.usage[variable].in_patterns += 1,
            Place::Guard => self.usage[variable].in_guards += 1,
            Place::Body => {}
        }
        Term::Var(variable)
    }

    /// Stands in for a term that is not modelled.
    fn anything(&mut self, feature: &'static str, place: Place) -> Term {
        self.unmodelled = Some(feature);
        self.usage.push(Usage::default());
        self.variable(self.usage.len() - 1, place)
    }

    fn literal(&mut self, literal: &Literal, place: Place) -> Term {
        match literal {
            Literal::Int(value) => match i128::try_from(value).ok().and_then(|value| Interval::of(value).exact()) {
                Some(value) => Term::int(value),
                None => self.anything("an integer of more than 100 bits", place),
            },
            Literal::Float(bits) => Term::leaf(Class::Float((f64::from_bits(*bits) + 0.0).to_bits()), ""),
            Literal::String(text) => Term::leaf(Class::String, text),
            Literal::GoalVariable(name) => Term::leaf(Class::Unknown, name),
        }
    }

    fn apply(&mut self, functor: &Functor, arguments: &[rules::Term], place: Place) -> Term {
        if functor.name == "::" {
            self.unmodelled = Some("annotations");
        }
        let (symbol, arguments) = (self.symbol(functor), self.each(arguments, place));
        if symbol.is_ac() && place == Place::Pattern {
            self.ac_patterns.push(arguments.iter().filter(|term| term.is_var()).flat_map(Term::variables).collect());
        }
        Term::new(&symbol, arguments)
    }

    fn symbol(&mut self, functor: &Functor) -> Symbol {
        let class = match functor.arity {
            Arity::Ac => Class::Ac,
            Arity::Fixed(_) if is_built_in(functor) => Class::BuiltIn,
            Arity::Fixed(_) => Class::Free,
        };
        self.symbols.entry(functor.clone()).or_insert_with(|| Symbol::new(class, &functor.name, arity(functor))).clone()
    }
}
