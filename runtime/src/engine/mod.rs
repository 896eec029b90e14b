//! The state of one goal's normalisation, which generated code knows as `cx`.

mod conjunction;
pub(crate) mod context;
mod limits;
mod origin;
mod program;
pub(crate) mod retreat;
mod scope;
mod template;
mod visit;

pub(crate) use limits::{Observer, Reservation, Watch, fail, out_of_memory, poll};
pub use origin::Origin;
pub use program::{Program, Rules};
pub use template::Part;

use crate::heap::{Heap, Stack};
use crate::term::{Ref, Shell, Symbols, Tag, Term};
use context::Context;
use std::cell::{Cell, OnceCell, RefCell};
use std::sync::atomic::Ordering::Relaxed;

/// Runs the goals of one program on one thread, one at a time. Errors unwind through generated code.
pub struct Engine {
    heap: Heap,
    rules: &'static Rules,
    symbols: &'static Symbols,
    pub(crate) constants: Box<[OnceCell<Term>]>,
    pub(crate) context: Context,
    /// What `'$top_level'` has left for the outermost conjunction.
    pub(crate) additions: RefCell<Vec<Term>>,
    pub(crate) open_conjunctions: Cell<u32>,
    /// Set by a `call_f` that leaves an existing term as it is.
    unchanged: Cell<bool>,
    fresh_variables: Cell<u64>,
    /// Buffers that are kept for their capacity.
    work_lists: RefCell<Vec<Vec<u32>>>,
    pub(crate) found: Cell<Vec<Term>>,
    pub(crate) library: crate::library::State,
    #[cfg(feature = "debug")]
    pub(crate) recorder: RefCell<crate::debug::Recorder>,
}

thread_local! {
    /// Not the engine's, since a result with its history may go into another engine's goal.
    static IDENTITIES: Cell<i64> = const { Cell::new(0) };
}

impl Engine {
    pub fn new(program: &'static Program) -> Engine {
        Engine {
            heap: Heap::current(),
            rules: &program.rules,
            symbols: program.symbols(),
            constants: (0..program.rules.constants).map(|_| OnceCell::new()).collect(),
            context: Context::default(),
            additions: RefCell::default(),
            open_conjunctions: Cell::new(0),
            unchanged: Cell::new(false),
            fresh_variables: Cell::new(0),
            work_lists: RefCell::default(),
            found: Cell::default(),
            library: Default::default(),
            #[cfg(feature = "debug")]
            recorder: RefCell::default(),
        }
    }

    /// Forgets a goal that was abandoned, and the constants, so that their memory can be released.
    pub fn reset(&mut self) {
        self.context.clear();
        self.additions.take();
        self.open_conjunctions.set(0);
        self.unchanged.set(false);
        self.work_lists.take();
        self.library = Default::default();
        self.constants.iter_mut().for_each(|constant| drop(constant.take()));
    }

    #[inline]
    pub(crate) fn program(&self) -> &'static Rules {
        self.rules
    }

    #[inline]
    pub fn symbols(&self) -> &'static Symbols {
        self.symbols
    }

    /// One comparison for the stack, the memory limit, the time limit and Ctrl-C.
    #[inline(always)]
    pub fn check(&self) {
        if Stack::pointer() < self.heap.limit().load(Relaxed) {
            self.attend();
        }
    }

    /// A compound in a new cell.
    #[inline(always)]
    pub fn node<const N: usize>(&self, tag: Tag, arguments: [Term; N]) -> Term {
        Shell::NONE.build(self.heap, tag, arguments)
    }

    /// The term of a function to which no rule applies, built out of line.
    #[cold]
    #[inline(never)]
    pub fn unmatched<const N: usize>(&self, tag: Tag, arguments: [Ref<'_>; N]) -> Term {
        self.node(tag, arguments.map(Ref::owned))
    }

    /// A compound in the cell of a matched one, if that had no other owner.
    #[inline(always)]
    pub fn reuse<const N: usize>(&self, shell: Shell<N>, tag: Tag, arguments: [Term; N]) -> Term {
        shell.build(self.heap, tag, arguments)
    }

    /// Builds a compound into `hole`, and returns its argument `index` as the next hole.
    #[inline(always)]
    pub fn extend<'h, const N: usize>(
        &self,
        hole: &'h mut Term,
        shell: Shell<N>,
        tag: Tag,
        arguments: [Term; N],
        index: usize,
    ) -> &'h mut Term {
        shell.build_into(self.heap, hole, tag, arguments, index)
    }

    /// The arguments of a compound whose cell is not needed again.
    #[inline(always)]
    pub fn unpack<const N: usize>(&self, term: Term) -> [Term; N] {
        let (shell, arguments) = term.open();
        shell.release(self.heap);
        arguments
    }

    /// The normal form of a ground term, computed when it is first needed.
    #[inline(always)]
    pub fn constant(&self, index: usize, build: fn(&Engine) -> Term) -> Ref<'_> {
        self.constants[index].get().unwrap_or_else(|| self.build_constant(index, build)).view()
    }

    #[cold]
    #[inline(never)]
    fn build_constant(&self, index: usize, build: fn(&Engine) -> Term) -> &Term {
        self.check();
        let term = build(self);
        self.constants[index].get_or_init(|| term)
    }

    #[inline]
    pub fn fresh_variable(&self) -> Term {
        Term::fresh_variable(self.fresh_variables.replace(self.fresh_variables.get() + 1))
    }

    /// The normal form of `undefined`, for which a program may have rules.
    #[cold]
    pub fn undefined(&self) -> Term {
        self.normalise(Term::atom(crate::term::tag::UNDEFINED))
    }

    /// The next fresh variable gets this number.
    pub fn number_variables_from(&self, number: u64) {
        self.fresh_variables.set(number);
    }

    pub(crate) fn new_identity(&self) -> i64 {
        IDENTITIES.replace(IDENTITIES.get() + 1)
    }
}
