//! Arithmetic as gates, for the SAT solver.

use std::cell::{Cell, RefCell};

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use super::{Algebra, Effort, Key};

const MOST_GATES: u32 = 400_000;

pub struct Circuit {
    solver: RefCell<Solver<Patience>>,
    /// The output of each gate that has been built.
    gates: RefCell<FxHashMap<(Gate, Vec<Lit>), Lit>>,
    unknowns: RefCell<FxHashMap<Key, Vec<Lit>>>,
    yes: Lit,
    effort: Effort,
    is_hopeless: Cell<bool>,
}

#[derive(PartialEq, Eq, Hash)]
enum Gate {
    And,
    Xor,
    Majority,
}

/// Counts conflicts, so that the answer does not depend on the machine's speed unless time runs out.
struct Patience {
    effort: Effort,
    is_spent: bool,
}

impl Callbacks for Patience {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if kind == ClauseKind::Learnt {
            self.effort.conflicts = self.effort.conflicts.saturating_sub(1);
            self.is_spent = self.effort.conflicts == 0 || self.effort.deadline.has_passed();
        }
    }

    fn stop(&self) -> bool {
        self.is_spent
    }
}

impl Circuit {
    pub fn new(effort: Effort) -> Circuit {
        let mut solver = Solver::new(SolverOpts::default(), Patience { effort, is_spent: false });
        let yes = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![yes]);
        let (gates, unknowns) = Default::default();
        Circuit { solver: RefCell::new(solver), gates, unknowns, yes, effort, is_hopeless: Cell::new(false) }
    }

    /// A value for each unknown.
    pub fn solve(self) -> Option<FxHashMap<Key, u64>> {
        let mut solver = self.solver.into_inner();
        if self.is_hopeless.get() || solver.solve_limited(&[]) != lbool::TRUE {
            return None;
        }
        let value = |bits: &[Lit]| {
            bits.iter().rfold(0, |high, &bit| 2 * high + u64::from(solver.value_lit(bit) == lbool::TRUE))
        };
        Some(self.unknowns.into_inner().into_iter().map(|(key, bits)| (key, value(&bits))).collect())
    }

    fn new_bit(&self) -> Lit {
        let mut solver = self.solver.borrow_mut();
        let count = solver.num_vars();
        if count > MOST_GATES || count.is_multiple_of(1024) && self.effort.deadline.has_passed() {
            self.is_hopeless.set(true);
        }
        Lit::new(solver.new_var_default(), true)
    }

    fn clause(&self, mut bits: Vec<Lit>) {
        if !self.solver.borrow_mut().add_clause_reuse(&mut bits) {
            self.is_hopeless.set(true);
        }
    }

    fn gate(&self, gate: Gate, mut inputs: Vec<Lit>) -> Lit {
        inputs.sort_unstable();
        let key = (gate, inputs);
        if let Some(output) = self.gates.borrow().get(&key).copied().or(self.is_hopeless().then_some(self.yes)) {
            return output;
        }
        let output = self.new_bit();
        match key {
            (Gate::And, ref inputs) => {
                inputs.iter().for_each(|&input| self.clause(vec![!output, input]));
                self.clause(inputs.iter().map(|&input| !input).chain([output]).collect());
            }
            (Gate::Xor, ref inputs) => {
                for [a, b] in [[false, false], [false, true], [true, false], [true, true]] {
                    self.clause(vec![inputs[0] ^ a, inputs[1] ^ b, output ^ (a == b)]);
                }
            }
            (Gate::Majority, ref inputs) => {
                for [a, b] in [[0, 1], [0, 2], [1, 2]].map(|pair| pair.map(|index| inputs[index])) {
                    self.clause(vec![!a, !b, output]);
                    self.clause(vec![a, b, !output]);
                }
            }
        }
        self.gates.borrow_mut().insert(key, output);
        output
    }

    fn xor(&self, a: Lit, b: Lit) -> Lit {
        match (a, b) {
            (known, other) | (other, known) if known.var() == self.yes.var() => other ^ (known == self.yes),
            _ if a.var() == b.var() => self.truth(a != b),
            _ => self.gate(Gate::Xor, vec![a, b]),
        }
    }

    fn majority(&self, inputs: [Lit; 3]) -> Lit {
        let others = |index: usize| [inputs[(index + 1) % 3], inputs[(index + 2) % 3]];
        match inputs.iter().position(|input| input.var() == self.yes.var()) {
            Some(known) if inputs[known] == self.yes => self.any(others(known)),
            Some(known) => self.all(others(known)),
            None => self.gate(Gate::Majority, inputs.to_vec()),
        }
    }

    /// The bits of two numbers, side by side from the lowest.
    fn columns<'n>(&self, left: &'n [Lit], right: &'n [Lit]) -> impl Iterator<Item = (Lit, Lit)> + use<'n> {
        let no = !self.yes;
        let bit = move |number: &[Lit], index: usize| number.get(index).copied().unwrap_or(no);
        (0..left.len().max(right.len())).map(move |index| (bit(left, index), bit(right, index)))
    }

    /// The bits of a sum, with the carry last.
    fn ripple(&self, columns: impl Iterator<Item = (Lit, Lit)>, mut carry: Lit) -> Vec<Lit> {
        let mut bits = Vec::new();
        for (a, b) in columns {
            bits.push(self.xor(self.xor(a, b), carry));
            carry = self.majority([a, b, carry]);
        }
        bits.push(carry);
        bits
    }

    /// Rules out the values that do not fit.
    fn narrowed(&self, mut bits: Vec<Lit>) -> Vec<Lit> {
        while let Some(&top) = bits.last().filter(|&&top| bits.len() > self.effort.width || top == !self.yes) {
            self.require(!top);
            bits.pop();
        }
        bits
    }
}

impl Algebra for Circuit {
    type Bit = Lit;
    /// The lowest bit first.
    type Number = Vec<Lit>;

    fn truth(&self, value: bool) -> Lit {
        self.yes ^ !value
    }

    fn not(&self, bit: Lit) -> Lit {
        !bit
    }

    fn all(&self, bits: impl IntoIterator<Item = Lit>) -> Lit {
        let mut bits: Vec<Lit> = bits.into_iter().filter(|&bit| bit != self.yes).collect();
        bits.sort_unstable();
        bits.dedup();
        match bits[..] {
            [] => self.yes,
            [only] => only,
            _ if bits.contains(&!self.yes) || bits.windows(2).any(|pair| pair[0] == !pair[1]) => !self.yes,
            _ => self.gate(Gate::And, bits),
        }
    }

    fn require(&self, bit: Lit) {
        if bit != self.yes {
            self.clause(vec![bit]);
        }
    }

    fn is_hopeless(&self) -> bool {
        self.is_hopeless.get()
    }

    fn number(&self, value: u64) -> Vec<Lit> {
        (0..u64::BITS - value.leading_zeros()).map(|index| self.truth(value >> index & 1 == 1)).collect()
    }

    fn unknown(&self, key: Key, bits: usize) -> Vec<Lit> {
        self.unknowns.borrow_mut().entry(key).or_insert_with(|| (0..bits).map(|_| self.new_bit()).collect()).clone()
    }

    fn add(&self, left: &Vec<Lit>, right: &Vec<Lit>) -> Vec<Lit> {
        if left.is_empty() || right.is_empty() {
            return [&left[..], right].concat();
        }
        self.narrowed(self.ripple(self.columns(left, right), !self.yes))
    }

    fn multiply(&self, left: &Vec<Lit>, right: &Vec<Lit>) -> Vec<Lit> {
        let (short, long) = if left.len() < right.len() { (left, right) } else { (right, left) };
        short.iter().enumerate().fold(Vec::new(), |sum, (shift, &factor)| {
            let row = std::iter::repeat_n(!self.yes, shift).chain(long.iter().map(|&bit| self.all([bit, factor])));
            self.add(&sum, &self.narrowed(row.collect()))
        })
    }

    fn monus(&self, left: &Vec<Lit>, right: &Vec<Lit>) -> Vec<Lit> {
        if right.is_empty() {
            return left.clone();
        }
        let mut bits = self.ripple(self.columns(left, right).map(|(a, b)| (a, !b)), self.yes);
        let fits = bits.pop().unwrap_or(self.yes);
        bits.into_iter().take(left.len()).map(|bit| self.all([bit, fits])).collect()
    }

    fn select(&self, condition: Lit, then: &Vec<Lit>, otherwise: &Vec<Lit>) -> Vec<Lit> {
        self.columns(then, otherwise).map(|(a, b)| self.choose(condition, a, b)).collect()
    }

    fn greater(&self, left: &Vec<Lit>, right: &Vec<Lit>) -> Lit {
        self.columns(left, right).fold(!self.yes, |below, (a, b)| self.majority([a, !b, below]))
    }
}
