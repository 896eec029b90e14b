//! Every way for a goal to end, none of which may end the process.

use crate::{Report, constraints, eager, lazy};
use cadmium_runtime::{Error, Limits, Program, Term};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

const IS_WASM: bool = cfg!(target_family = "wasm");
const BRIEF: Duration = Duration::from_millis(30);
const SMALL: usize = 4 << 20;
/// What docs/targets.md promises.
const LEAST_DEPTH: usize = if cfg!(debug_assertions) { 50 } else { 500 };

#[derive(Debug, PartialEq, Term)]
enum Expr {
    #[term(transparent)]
    Int(u8),
    Neg(Box<Expr>),
    Wrap(Box<Expr>),
    Lent(u8),
    Handle(#[term(opaque)] Duration),
}

pub fn plus_host(host: &u8, number: u8) -> Result<u8, std::num::TryFromIntError> {
    u8::try_from(u32::from(*host) + u32::from(number))
}

/// The result of a goal, or the message of its error.
pub fn inner(goal: &str) -> String {
    eager::normalise_str(goal).unwrap_or_else(|error| error.to_string())
}

static EFFECTS: AtomicUsize = AtomicUsize::new(0);

pub fn effect(_: Term) -> usize {
    EFFECTS.fetch_add(1, Relaxed)
}

thread_local! {
    static KEPT: Term = eager::normalise(&format!("upto({})", LEAST_DEPTH / 2).parse().unwrap()).unwrap();
}

/// A term that outlives the goals that use it.
pub fn kept() -> Term {
    KEPT.with(Term::clone)
}

/// A goal that fails while it hashes a term leaves no wrong hash in it.
fn kept_terms(report: &mut Report) {
    let (_, goal) = (kept(), format!("kept + a $= upto({}) + a", LEAST_DEPTH / 2));
    let cut_short = eager::normalise_str_with(&goal, Limits::new().max_stack(16 << 10));
    report.expect("a short stack", cut_short, if IS_WASM { Err(Error::TooDeep) } else { Ok("true".to_owned()) });
    report.expect("the same goal after it", eager::normalise_str(&goal), Ok("true".to_owned()));
}

pub fn all(report: &mut Report) {
    for (name, program) in [("eager", &eager::PROGRAM), ("lazy", &lazy::PROGRAM)] {
        let mut goals = Goals { name, program, report };
        goals.results();
        goals.errors();
        goals.memory();
        goals.time();
        goals.depth();
    }
    let mut goals = Goals { name: "constraints", program: &constraints::PROGRAM, report };
    goals.too_deep("nest(1)");
    goals.ends("count(0) /\\ a", Limits::new().max_memory(SMALL), Error::OutOfMemory(SMALL));
    goals.fails("X = 0 /\\ g(1 $/ X) /\\ leq(a, b)", "division by zero");
    goals.gives("X = b /\\ leq(a, X) /\\ leq(b, c)", "X = b /\\ leq(a, b) /\\ leq(a, c) /\\ leq(b, c)");
    values(report);
    kept_terms(report);
}

struct Goals<'r> {
    name: &'static str,
    program: &'static Program,
    report: &'r mut Report,
}

impl Goals<'_> {
    fn expect(&mut self, goal: &str, limits: Limits, expected: Result<&str, String>) {
        let found = self.program.normalise_str_with(goal, limits).map_err(|error| error.to_string());
        self.report.expect(&format!("{} {goal:.60}", self.name), found, expected.map(str::to_owned));
    }

    fn gives(&mut self, goal: &str, result: &str) {
        self.expect(goal, Limits::new(), Ok(result));
    }

    fn fails(&mut self, goal: &str, message: &str) {
        self.expect(goal, Limits::new(), Err(message.to_owned()));
        self.gives("1 $+ 1", "2");
    }

    fn ends(&mut self, goal: &str, limits: Limits, error: Error) {
        self.expect(goal, limits, Err(error.to_string()));
        self.gives("1 $+ 1", "2");
    }

    fn too_deep(&mut self, goal: &str) {
        self.ends(
            goal,
            Limits::new().max_memory(SMALL),
            if IS_WASM { Error::TooDeep } else { Error::OutOfMemory(SMALL) },
        );
    }

    fn results(&mut self) {
        self.gives("4611686018427387903 $+ 4294967296 $* 4294967296", "23058430092136939519");
        self.gives(r#"[1.5 $* 2.0, append("ä", "b"), b + a + X, f(a)::n]"#, r#"[3.0, "äb", a + b + X, f(a)::n]"#);
        self.gives("upto(50000) $= upto(50000)", "true");
        self.gives("arity(sum(300, z))", "301");
    }

    fn errors(&mut self) {
        self.fails("g(throw(a + b), spin(0))", "the goal threw a + b");
        self.fails("throw_at(50)", "the goal threw bottom");
        self.fails("g(1 $/ 0, effect(a))", "division by zero");
        self.fails("1.0 $/ 0.0", "division by zero");
        self.fails("1.0e300 $* 1.0e300", &Error::NotFinite.to_string());
        self.fails("inner(1)", "in the foreign function `inner/1`: expected a string, found `1`");
        self.gives(r#"[inner("throw(a)"), inner("1 $+ 1")]"#, r#"["the goal threw a", "2"]"#);
        self.report.expect("effects after a failure", EFFECTS.load(Relaxed), 0);
    }

    fn memory(&mut self) {
        let long_text = format!("[{}a]", "a, ".repeat(1 << 20));
        for goal in ["hoard([])", "inflate(\"x\")", "tree(80)", "throw(tree(80))", "length(show(tree(80)))", &long_text]
        {
            self.ends(goal, Limits::new().max_memory(SMALL), Error::OutOfMemory(SMALL));
        }
        self.ends("square(3)", Limits::new().max_memory(1 << 19), Error::OutOfMemory(1 << 19));
    }

    fn time(&mut self) {
        for goal in ["spin(0)", "dive(0)", "square(3)", "pairs(0)", "splits(sum(60, z))", "triples(sum(2000, z))"] {
            self.ends(goal, Limits::new().timeout(BRIEF), if IS_WASM { Error::NoClock } else { Error::Timeout(BRIEF) });
        }
    }

    fn depth(&mut self) {
        for goal in ["dive(0)", "dive_by_call(dive_by_call)", "relay_1(0)", "depth(-1)", "throw_at(-1)"] {
            self.too_deep(goal);
        }
        if !IS_WASM {
            return self.gives("depth(100000)", "100000");
        }
        // Terms that a loop builds, or that are read, can be deeper than any recursion.
        let nested = |depth| format!("{}a{}", "g(".repeat(depth), ", x)".repeat(depth));
        let (a, b) = ("tower(30000, a)", "tower(30000, b)");
        for goal in [format!("{a} $= {b}"), format!("{a} $< {b}"), format!("{a} + {b}"), nested(30_000)] {
            self.ends(&goal, Limits::new(), Error::TooDeep);
        }
        let program = self.program;
        let calls = deepest(|depth| program.normalise_str(&format!("depth({depth})")).is_ok());
        let levels = deepest(|depth| program.normalise_str(&nested(depth)).is_ok());
        self.report.say(format!("{}: {calls} nested calls, a goal {levels} deep", self.name));
        self.report.expect("the depth that is promised", calls.min(levels).min(LEAST_DEPTH), LEAST_DEPTH);
    }
}

fn deepest(works: impl Fn(usize) -> bool) -> usize {
    (1..20_000).collect::<Vec<_>>().partition_point(|&depth| works(depth))
}

fn values(report: &mut Report) {
    let negated = |expr| Expr::Neg(Box::new(expr));
    let value = negated(negated(Expr::Wrap(Expr::Handle(BRIEF).into())));
    report.expect("a value", eager::rewrite(&value), Ok(Expr::Wrap(Expr::Handle(BRIEF).into())));
    report.expect("a host", lazy::rewrite_in(&2, &Expr::Lent(3)), Ok(Expr::Int(5)));
    let error = eager::rewrite_in::<Expr>(&200, &negated(Expr::Lent(200))).err();
    report.expect("its error", error.as_ref().and_then(Error::foreign), plus_host(&200, 200).err().as_ref());
    let list: Vec<u32> = (0..100_000).collect();
    report.expect("a long list", eager::rewrite(&list).as_ref(), Ok(&list));

    let comes_back = |depth| {
        let value = (0..depth).fold(Expr::Int(0), |inner, _| Expr::Wrap(inner.into()));
        let result = eager::rewrite(&value).map(depth_of);
        depth_of(value);
        result
    };
    report.expect("a deep value", comes_back(50_000), if IS_WASM { Err(Error::TooDeep) } else { Ok(50_000) });
    if IS_WASM {
        let levels = deepest(|depth| comes_back(depth) == Ok(depth));
        report.say(format!("a value {levels} deep"));
        report.expect("the depth that is promised", levels.min(LEAST_DEPTH), LEAST_DEPTH);
    }
}

/// Takes the value apart in a loop, since dropping it would recurse.
fn depth_of(mut value: Expr) -> usize {
    let mut depth = 0;
    while let Expr::Wrap(inner) = value {
        (value, depth) = (*inner, depth + 1);
    }
    depth
}
