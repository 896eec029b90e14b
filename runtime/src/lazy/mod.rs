//! The lazy strategy: demand-driven normalisation (De Koninck, Duck and Stuckey, 2009).
//!
//! A goal is a graph of [`Node`]s. They are the engine's terms, with one more kind of cell, the suspension:
//!
//! | Status | The node is |
//! |---|---|
//! | unnormalised | a suspension |
//! | top-level normalised | a term marked raw, whose arguments may be suspended |
//! | normalised | any other term |
//!
//! A status holds where the node stands. `demand` raises it, `sharing` decides who else gets the result, and `moves`
//! lowers it again when a node gains context.

mod active;
mod builtin;
mod compare;
mod context;
mod demand;
mod import;
mod memo;
mod moves;
mod node;
mod normalise;
mod notes;
mod operands;
#[cfg(feature = "debug")]
mod probes;
mod search;
mod segments;
mod sharing;

pub use active::{Outcome, Unfolding};
pub use node::Node;
pub use notes::Occurrence;
#[cfg(feature = "debug")]
pub(crate) use probes::content;
pub use search::report_key;

use crate::engine::Engine;
use crate::limits::retreat;
use crate::memory::{Heap, Stack};
use crate::term::{Ref, Role, Shell, Tag, Term, tag};
use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;

/// What generated code tells the lazy runtime about a program.
pub struct Procedures {
    /// Calls the `call_f` of a term that is not AC, or else [`Graph::builtin`].
    pub rewrite: fn(&Graph<'_>, Node) -> Node,
    /// Calls the `call_f` of an AC term. The flag says that no operand is left to activate.
    pub rewrite_ac: fn(&Graph<'_>, Node, bool) -> Outcome,
    /// Demands of an operand of this operator what the patterns for its operands look at.
    pub prepare_operand: fn(&Graph<'_>, Tag, &mut Node),
    /// Whether that is anything.
    pub prepares: fn(Tag) -> bool,
    /// As `prepare_operand` for a conjunct, and the patterns for the context.
    pub prepare_conjunct: fn(&Graph<'_>, &mut Node),
    /// Whether some rule may care what is inside an operand of this operator that has this tag.
    pub seeks: fn(Tag, Tag) -> bool,
    /// Whether the `call_f` of this tag deals with annotations. Otherwise they pass to its result.
    pub sees_notes: fn(Tag) -> bool,
}

/// The state of one goal's lazy normalisation, which generated code knows as `cx`.
pub struct Graph<'e> {
    engine: &'e Engine,
    heap: Heap,
    procedures: &'static Procedures,
    /// Some rule reads the context. Otherwise every rewrite holds for all occurrences of a term.
    contextual: bool,
    /// A conjunction can gain conjuncts while its inside is normalised, so that cannot be done for all who share it.
    conjunctions_grow: Cell<bool>,
    place: context::Place,
    /// Counts the AC terms that changed after they were top-level normalised.
    late_changes: Cell<u64>,
    /// A result that is not all evaluated has been remembered.
    may_have_cycles: Cell<bool>,
}

impl Procedures {
    fn graph<'e>(&'static self, engine: &'e Engine) -> Graph<'e> {
        let contextual = engine.rules().contextual;
        Graph {
            engine,
            heap: Heap::current(),
            procedures: self,
            contextual,
            conjunctions_grow: Cell::new(contextual),
            place: context::Place::default(),
            late_changes: Cell::new(0),
            may_have_cycles: Cell::new(false),
        }
    }

    /// The normal form of a raw goal.
    pub fn solve(&'static self, engine: &Engine, goal: Term) -> Term {
        let cx = self.graph(engine);
        let first_addition = engine.additions.borrow().len();
        let mut result = cx.normal(cx.import(goal));
        while engine.additions.borrow().len() > first_addition {
            let additions = engine.additions.borrow_mut().split_off(first_addition);
            let conjuncts = [cx.moved(result)].into_iter().chain(additions.into_iter().map(Node::new));
            result = cx.normal(
                cx.join_all(crate::term::operands::Operator(tag::AND, None), &mut conjuncts.collect::<Vec<_>>()),
            );
        }
        result.into_term()
    }
}

impl<'e> Graph<'e> {
    /// How many steps a procedure walks down its arguments before it lets go of their start.
    pub const STRIDE: u32 = 256;

    #[inline]
    pub fn engine(&self) -> &'e Engine {
        self.engine
    }

    /// As [`Engine::stops`]: the goal has failed, and a procedure must return [`Node::placeholder`].
    #[inline(always)]
    #[must_use]
    pub fn stops(&self) -> bool {
        Stack::pointer() < self.heap.limit().load(Relaxed) && retreat::must_stop()
    }

    /// The same for code that soon ends once no procedure rewrites anything. If it does not, it is unwound, or
    /// where nothing unwinds it must return if the answer is true.
    #[inline(always)]
    pub fn check(&self) -> bool {
        self.stops() && retreat::has_failed()
    }

    #[inline]
    fn role(&self, term: Ref<'_>) -> Role {
        self.engine.symbols().role(term)
    }

    /// A compound that no rule rewrites at its top.
    #[inline(always)]
    pub fn node<const N: usize>(&self, tag: Tag, arguments: [Node; N]) -> Node {
        Node::new(Shell::NONE.build_raw(self.heap, tag, Node::into_terms(arguments)))
    }

    /// A call, to be made when it is demanded.
    #[inline(always)]
    pub fn later<const N: usize>(&self, tag: Tag, arguments: [Node; N]) -> Node {
        self.suspension(node::Status::Unnormalised, self.node(tag, arguments))
    }

    /// A call that costs less than its suspension if its arguments are evaluated, and is then made at once.
    #[inline(always)]
    pub fn soon<const N: usize>(
        &self,
        tag: Tag,
        mut arguments: [Node; N],
        call: impl FnOnce([Node; N]) -> Node,
    ) -> Node {
        let is_evaluated = |node: &mut Node| !node.is_suspended() || node.catch_up();
        if arguments.iter_mut().all(is_evaluated) { call(arguments) } else { self.later(tag, arguments) }
    }

    /// As [`Graph::later`], for a term that exists already. A suspension stays as it is.
    #[inline]
    pub fn suspend(&self, term: Node) -> Node {
        if term.is_suspended() { term } else { self.suspension(node::Status::Unnormalised, term) }
    }

    #[inline(always)]
    fn suspension(&self, status: node::Status, content: Node) -> Node {
        Node::suspension(self.heap, status, content)
    }

    /// The arguments of a compound whose tag was just tested.
    #[inline(always)]
    pub fn open<const N: usize>(&self, node: Node) -> [Node; N] {
        node.open(self.heap)
    }

    /// A ground term without calls, which is built when it is first needed.
    #[inline(always)]
    pub fn constant(&self, index: usize, build: fn(&Graph<'_>) -> Node) -> Node {
        Node::new(self.engine.constants[index].get().unwrap_or_else(|| self.build_constant(index, build)).clone())
    }

    #[cold]
    #[inline(never)]
    fn build_constant(&self, index: usize, build: fn(&Graph<'_>) -> Node) -> &Term {
        self.engine.constants[index].get_or_init(|| self.normal(build(self)).into_term())
    }

    #[inline]
    pub fn fresh_variable(&self) -> Node {
        Node::new(self.engine.fresh_variable())
    }
}
