//! The state of one goal's normalisation, which generated code knows as `cx`.

pub(crate) mod context;
mod eager;
mod frames;
mod rules;
mod search;
mod segments;
mod template;

pub use eager::Origin;
pub use rules::{Loaded, Rules};
pub use search::{Combination, LaterRules, Ranking, Side};
pub use segments::{Cut, Windows};
pub use template::Part;

use crate::limits::{self, Failure, retreat};
use crate::memory::{Array, Heap, MayOutliveThread, Stack};
use crate::term::{Ref, Shell, Symbols, Tag, Term, tag};
use context::Context;
use search::Factors;
use std::any::Any;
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
    constants_expired: Cell<bool>,
    /// See [`Rules::goes_by_age`].
    goes_by_age: Cell<bool>,
    /// Buffers that are kept for their capacity.
    work_lists: RefCell<Vec<Vec<u32>>>,
    found: Cell<Array<Term>>,
    factors: Factors,
    /// What higher layers keep during a goal: the bundled modules, and a debug build.
    attachments: [OnceCell<Box<dyn Any>>; 2],
    /// Counted only for a debug build.
    pub(crate) wake_ups: Cell<u64>,
    _last: MayOutliveThread,
}

impl Engine {
    /// What a procedure returns when the goal is retreating.
    pub const PLACEHOLDER: Term = Term::atom(tag::UNDEFINED);

    pub(crate) fn new(program: &'static Loaded) -> Engine {
        Engine {
            heap: Heap::current(),
            rules: &program.rules,
            symbols: program.symbols(),
            constants: (0..program.rules.constants).map(|_| OnceCell::new()).collect(),
            context: Context::default(),
            additions: RefCell::default(),
            open_conjunctions: Cell::new(0),
            unchanged: Cell::new(false),
            constants_expired: Cell::new(false),
            goes_by_age: Cell::new(false),
            work_lists: RefCell::default(),
            found: Cell::default(),
            factors: Factors::default(),
            attachments: Default::default(),
            wake_ups: Cell::new(0),
            _last: MayOutliveThread,
        }
    }

    #[inline]
    pub(crate) fn begin_goal(&mut self) {
        self.heap = Heap::current();
        if self.constants_expired.take() {
            self.reset();
        }
    }

    /// Says that the constants hold only until this goal ends.
    pub(crate) fn expire_constants(&self) {
        self.constants_expired.set(true);
    }

    /// Forgets a goal that was abandoned, and the constants, so that their memory can be released.
    pub(crate) fn reset(&mut self) {
        self.context.clear();
        self.additions.take();
        self.open_conjunctions.set(0);
        self.unchanged.set(false);
        self.work_lists.take();
        self.found.take();
        self.factors = Factors::default();
        self.attachments = Default::default();
        self.constants.iter_mut().for_each(|constant| drop(constant.take()));
    }

    #[inline]
    pub(crate) fn rules(&self) -> &'static Rules {
        self.rules
    }

    #[inline]
    pub fn symbols(&self) -> &'static Symbols {
        self.symbols
    }

    /// The value of this type that a higher layer keeps here, if it has asked for one.
    #[inline]
    pub(crate) fn attached<T: Any>(&self) -> Option<&T> {
        self.attachments.iter().find_map(|attachment| attachment.get()?.downcast_ref())
    }

    /// The same, made when it is first asked for.
    #[inline]
    pub(crate) fn attachment<T: Any + Default>(&self) -> &T {
        let holder = |slot: &'_ OnceCell<Box<dyn Any>>| slot.get_or_init(|| Box::new(T::default())).is::<T>();
        self.attached()
            .or_else(|| self.attachments.iter().any(holder).then(|| self.attached())?)
            .expect("there is a slot")
    }

    #[inline]
    pub(crate) fn count_wake_up(&self) {
        if cfg!(feature = "debug") {
            self.wake_ups.set(self.wake_ups.get() + 1);
        }
    }

    /// One comparison for the stack, the memory limit, the time limit and Ctrl-C. The answer is as [`limits::poll`]'s.
    #[inline(always)]
    pub fn check(&self) -> bool {
        Stack::pointer() < self.heap.limit().load(Relaxed) && {
            limits::interrupted();
            limits::has_failed()
        }
    }

    /// [`Engine::check`] for a procedure that can return early, as it must if the answer is true.
    #[inline(always)]
    #[must_use]
    pub fn stops(&self) -> bool {
        Stack::pointer() < self.heap.limit().load(Relaxed) && retreat::must_stop()
    }

    /// Fails the goal, from a procedure that can return.
    #[cold]
    pub(crate) fn abandon(&self, failure: Failure) -> Term {
        retreat::begin(failure);
        Engine::PLACEHOLDER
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
        let term = if self.check() { Engine::PLACEHOLDER } else { build(self) };
        self.constants[index].get_or_init(|| term)
    }

    #[inline]
    pub fn fresh_variable(&self) -> Term {
        Term::fresh_variable()
    }

    /// The normal form of `undefined`, for which a program may have rules.
    #[cold]
    pub fn undefined(&self) -> Term {
        self.normalise(Term::atom(tag::UNDEFINED))
    }
}
