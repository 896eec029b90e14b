//! The plan as data: for each `call_f`, the tests, searches, bindings and builds that it makes.

mod segments;
mod uses;

pub use segments::{Pass, SegmentSearch, Sift, Window};
pub use uses::{Use, call_uses, count_locals, for_each_firing_mut, steps_in};

use super::{Explanation, Probe, Probing};
use crate::analysis::{Argument, Part, Ranking, SymbolId, Symbols};
use crate::rules::{Foreign, Kind, Rule, Term, Var};
use std::collections::{BTreeMap, HashMap, HashSet};

#[derive(Debug)]
pub struct Plan<'p> {
    pub symbols: Symbols,
    pub procedures: BTreeMap<SymbolId, Procedure<'p>>,
    /// Ground terms that are built once.
    pub constants: Vec<Firing<'p>>,
    pub indexes: Indexes,
    pub locals: Vec<LocalInfo>,
    pub probing: Probing,
    /// The atom that can go as soon as a conjunct becomes it.
    pub neutral: Option<SymbolId>,
    /// By rule, in a debug build.
    pub explanations: Vec<Explanation<'p>>,
}

#[derive(Debug)]
pub struct Procedure<'p> {
    pub parameters: Vec<Local>,
    /// For each parameter, whether the caller gives it up.
    pub owned: Vec<bool>,
    /// It takes the term's `Origin` too.
    pub takes_origin: bool,
    /// It checks the limits on entry.
    pub checks: bool,
    /// It is tried only for a call that the goal has not made before.
    pub is_memo: bool,
    /// It is too large for one Rust function.
    pub has_parts: bool,
    pub body: Body<'p>,
}

#[derive(Debug)]
pub enum Body<'p> {
    Rules { rules: Vec<&'p Rule>, block: Block<'p> },
    Foreign(&'p Foreign),
}

/// A term or a slot that a procedure has at hand. It is assigned once.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Local(pub usize);

#[derive(Debug, Clone, Default)]
pub struct LocalInfo {
    /// The rule's variable that it was first bound to.
    pub variable: Option<String>,
    /// What to call it otherwise.
    pub role: String,
    /// The term that it is a part of, and borrows from.
    pub parent: Option<Local>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Value {
    Local(Local),
    Atom(SymbolId),
    /// Of at most 63 bits.
    Int(i64),
}

impl Value {
    pub fn local(self) -> Option<Local> {
        if let Value::Local(local) = self { Some(local) } else { None }
    }
}

impl From<Local> for Value {
    fn from(local: Local) -> Value {
        Value::Local(local)
    }
}

/// Steps in order. Where one fails, or the block ends without firing, the enclosing block goes on.
pub type Block<'p> = Vec<Step<'p>>;

#[derive(Debug)]
pub enum Step<'p> {
    Let(Let),
    /// The rest of the block runs if the test holds.
    Require(Test),
    /// The rest of the block runs if the subject has the symbol.
    Open {
        subject: Local,
        symbol: SymbolId,
        arguments: Vec<Local>,
    },
    /// The rest of the block runs for each result of the search.
    Each(Search),
    Attempt(Block<'p>),
    Switch {
        subject: Local,
        arms: Vec<Arm<'p>>,
    },
    /// A rule with an AC head.
    Select(Selection<'p>),
    /// If this block reaches [`Step::Absorb`], the rest of the enclosing one need not run.
    Absorbing(Block<'p>),
    /// The body of the propagation that has matched would vanish.
    Absorb,
    /// Hands a match to the enclosing [`Selection`].
    Yield {
        slots: Vec<Local>,
        choices: Vec<Choice>,
        values: Vec<Value>,
    },
    Fire(Firing<'p>),
}

#[derive(Debug)]
pub struct Arm<'p> {
    pub case: Case,
    pub arguments: Vec<Local>,
    pub block: Block<'p>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Case {
    Symbol(SymbolId),
    Int(i64),
    /// Of more than 63 bits.
    Big(i128),
    /// The bits of an `f64`.
    Float(u64),
    Text(String),
}

#[derive(Debug, Clone)]
pub struct Let {
    pub local: Local,
    pub op: Op,
    pub setting: Setting,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    Plain,
    /// Part of a guard that reads the context, to which the unmatched conjuncts of the head may be added.
    Guard {
        beside: Option<Local>,
    },
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Op {
    Copy(Value),
    /// Borrowed from the engine.
    Constant(usize),
    Build {
        symbol: SymbolId,
        arguments: Vec<Value>,
        raw: bool,
    },
    Call {
        symbol: SymbolId,
        arguments: Vec<Value>,
        notes: Option<Value>,
    },
    Join {
        operator: SymbolId,
        parts: Vec<Value>,
        state: State,
    },
    /// `true` or `false`.
    Decide(Test),
    Instantiate {
        parts: Vec<Part>,
        values: Vec<Value>,
    },
    Without {
        bag: Local,
        slots: Vec<Local>,
    },
    /// `Without` and then `Join` with one operand, which may have the place of an old one that has its symbol.
    Exchange {
        bag: Local,
        slots: Vec<Local>,
        symbol: SymbolId,
        /// The new operand's arguments, or else just the result of a call that may be it.
        values: Vec<Value>,
        is_result: bool,
        arguments: Vec<Argument>,
    },
    Only {
        bag: Local,
        slots: Vec<Local>,
    },
    Run(Routine, Vec<Value>),
    /// In a debug build. It must run exactly where it stands, although its result is seldom used.
    Probe(Probe),
}

/// How far the parts of an AC term are normalised.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum State {
    Normal,
    Raw,
    /// Raw, and the term is a conjunction that the caller settles.
    Deferred,
}

/// A function of the runtime, where each is described.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Routine {
    Builtin(&'static str),
    CallBuiltin,
    Fresh,
    Refresh,
    Normalise,
    Settle,
    MarkRaw,
    Collapse,
    Notes,
    NoteBag,
    /// The second argument, unless the first is an empty rest.
    NotesIfRest,
    Annotate,
    AnnotateRaw,
    OriginNotes,
    Attach,
    /// The items of a list before this cut, as a list, and in front of a second list.
    Segment(Local),
    Splice(Local),
    Stuck,
    Settled {
        enough: usize,
    },
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Test {
    Is(Kind, Value),
    Has {
        subject: Value,
        symbol: SymbolId,
        expected: bool,
    },
    Equal {
        left: Value,
        right: Value,
        expected: bool,
    },
    /// Named by the method of `Ordering` that must hold.
    Order(&'static str, Value, Value),
    Size {
        bag: Local,
        size: usize,
        exact: bool,
    },
    /// The bag has an operand besides these.
    Spare {
        bag: Local,
        slots: Vec<Local>,
    },
    Distinct(Local, Local),
    /// It has no annotations or history, so it can stand for an equal term that the body builds.
    Bare(Local),
    /// It is a normal form in every context.
    Final(Value),
    /// The conjunction has this fact of a set.
    Known {
        bag: Local,
        symbol: SymbolId,
        index: usize,
        arguments: Vec<Value>,
    },
    /// The propagation has not fired on this match, and is hereby recorded.
    FirstTime {
        symbol: SymbolId,
        rule: usize,
        choices: Vec<Choice>,
    },
}

/// What tells apart the matches of a propagation rule on the same operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Choice {
    /// An operand of a nested AC term.
    Operand {
        bag: Local,
        slot: Local,
    },
    /// Where a list is cut.
    Cut(Local),
    Split(Local),
}

#[derive(Debug)]
pub enum Search {
    /// The operands of a bag that stand before `below`, by key or all of them.
    Operands {
        bag: Local,
        below: Option<Local>,
        key: Option<Key>,
        slot: Local,
        operand: Local,
    },
    Context {
        key: Key,
        reach: Reach,
        slot: Local,
        conjunct: Local,
    },
    /// Once, if the bag has the operands of `part`.
    Minus {
        bag: Local,
        part: Local,
        index: usize,
        rest: Local,
    },
    Splits {
        bag: Local,
        copies: usize,
        whole: bool,
        value: Local,
        rest: Local,
    },
    Segment(SegmentSearch),
    /// Once, if the subject fits the template.
    Template {
        subject: Local,
        parts: Vec<Part>,
        holes: Vec<Local>,
    },
}

/// Which conjuncts a lookup in the context sees.
#[derive(Debug)]
pub enum Reach {
    All,
    /// After a wake-up only new ones, unless one of these slots is new.
    New(Vec<Local>),
    /// Those of the head before `below` too.
    Beside {
        bag: Local,
        below: Option<Local>,
    },
}

#[derive(Debug)]
pub struct Key {
    /// Whose operands it finds, or `None` in the context.
    pub operator: Option<SymbolId>,
    pub index: usize,
    pub terms: Vec<Value>,
    pub bound: Option<Bound>,
}

/// A comparison in the guard that a part of the operand must pass.
#[derive(Debug)]
pub struct Bound {
    /// The arguments that lead to the part.
    pub path: Vec<usize>,
    /// As the runtime's `Side` names it.
    pub side: &'static str,
    pub limit: Value,
}

/// One side of an equation in a guard, as a function of an operand.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Formula {
    /// The arguments that lead to it.
    Part(Vec<usize>),
    Int(i64),
    /// By the name of its tag in the runtime.
    Arithmetic(&'static str, Box<[Formula; 2]>),
    Build(SymbolId, Vec<Formula>),
}

/// Which operands an index holds, and under which of their subterms.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Any,
    Key,
    /// Any term of this kind.
    Kind(Kind),
    /// No shapes for the arguments means any. An AC operator has at most one, of the two below.
    Node(SymbolId, Vec<Shape>),
    /// Each operand of this shape gives a key.
    Member(Box<Shape>),
    /// The operands together are a key; with a `spare` one, all but each. A lookup knows them as so many `parts`.
    Operands {
        parts: usize,
        spare: bool,
    },
    /// The key of the inner shape, and these values. If the guard sees the operand's parts in another context, one
    /// whose parts `may_change` there has a placeholder for each value, which a lookup tries too.
    Computed {
        inner: Box<Shape>,
        formulas: Vec<Formula>,
        may_change: bool,
    },
}

#[derive(Debug, Default)]
pub struct Indexes {
    pub shapes: Vec<Shape>,
    /// The shapes that each operator's terms are indexed by. Those under `None` serve the context.
    pub by_operator: BTreeMap<Option<SymbolId>, Vec<usize>>,
    numbers: HashMap<Shape, usize>,
    wanted: HashSet<(Option<SymbolId>, usize)>,
}

impl Indexes {
    /// Lookups of one shape share an index, whatever they search.
    pub fn number(&mut self, operator: Option<SymbolId>, shape: Shape) -> usize {
        let number = *self.numbers.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            self.shapes.len() - 1
        });
        if self.wanted.insert((operator, number)) {
            self.by_operator.entry(operator).or_default().push(number);
        }
        number
    }

    /// An index that the same terms have anyway, by just one of the key's arguments; and which of its terms that is.
    pub fn coarser(&self, key: &Key) -> Option<(usize, Value)> {
        let Shape::Node(symbol, shapes) = &self.shapes[key.index] else { return None };
        if key.terms.len() < 2 || key.bound.is_some() || !shapes.iter().all(|it| matches!(it, Shape::Key | Shape::Any))
        {
            return None;
        }
        let places = (0..shapes.len()).filter(|&place| shapes[place] == Shape::Key);
        places.zip(&key.terms).find_map(|(place, &term)| {
            let only = (0..shapes.len()).map(|other| if other == place { Shape::Key } else { Shape::Any });
            let index = *self.numbers.get(&Shape::Node(*symbol, only.collect()))?;
            self.wanted.contains(&(key.operator, index)).then_some((index, term))
        })
    }
}

/// Searches an AC term for a match of a rule, which then fires.
#[derive(Debug)]
pub struct Selection<'p> {
    /// Among the clauses of the operator.
    pub number: usize,
    pub propagates: bool,
    /// It needs no history.
    pub goes_by_age: bool,
    pub derives: Option<Box<Derivation>>,
    /// The number of operands below which the operator's rules keep no record of what they tried.
    pub enough: usize,
    /// The term, and the same borrowed for the search.
    pub term: Local,
    pub bag: Local,
    /// The slot and term of the newest operand of the match, if the search starts from each new operand.
    pub active: Option<(Local, Local)>,
    pub search: Block<'p>,
    /// What [`Step::Yield`] binds.
    pub slots: Vec<Local>,
    pub values: Vec<Local>,
    pub firing: Firing<'p>,
}

/// The one fact, of a plain set or with a ranking, that a propagation's body is, where no earlier rule can match it.
#[derive(Debug)]
pub struct Derivation {
    pub symbol: SymbolId,
    pub ranking: Option<Ranking>,
    /// Holds such facts by all their arguments but a ranked one.
    pub index: usize,
    /// Arithmetic.
    pub arguments: Vec<Term>,
    /// Each local is among the selection's `values`.
    pub variables: HashMap<Var, Local>,
}

/// What is done once nothing can fail any more.
#[derive(Debug)]
pub struct Firing<'p> {
    /// `None` where no rule applied, and for a constant.
    pub rule: Option<&'p Rule>,
    pub lets: Vec<Let>,
    pub ending: Ending,
    /// Seldom reached, so it has no say in which parameters are owned.
    pub cold: bool,
}

#[derive(Debug)]
pub enum Ending {
    Return(Op),
    /// A call of the procedure itself, as a jump. Its result is the hole of the last of `around`.
    Repeat {
        around: Vec<Enclosure>,
        arguments: Vec<Value>,
        notes: Option<Value>,
        checks: bool,
    },
}

/// A compound around the result of a recursive call, which is built before the call.
#[derive(Debug)]
pub struct Enclosure {
    pub symbol: SymbolId,
    /// `None` is the hole.
    pub arguments: Vec<Option<Value>>,
}
