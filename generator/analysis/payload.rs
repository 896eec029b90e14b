//! Which arguments of an operand are only carried along: no pattern, key or guard of its operator can tell two values
//! there apart. An operand that differs from a matched one only in those can take its place, as a value does in a map.

use super::{Analysis, Clause, Condition, Pattern, SymbolId, variables_of};
use crate::rules::{Literal, Term, Var};

/// What a new operand's argument must be like.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Argument {
    /// Equal to the old one.
    Key,
    Payload {
        /// Patterns ask for these values, so it is none of them.
        except: Vec<i64>,
        /// A guard asks for its kind, so it and the old one are integers.
        is_tested: bool,
    },
}

impl Analysis<'_> {
    /// For the operands of `operator` that have `symbol`. `None` if they have no payload.
    pub fn payload(&self, operator: SymbolId, symbol: SymbolId) -> Option<Vec<Argument>> {
        let is_conjunction = self.effects.contextual && self.symbols[operator].is_conjunction();
        if is_conjunction || self.program.mentions_annotations || self.effects.of_symbol(operator).propagates {
            return None;
        }
        let mut arguments =
            vec![Argument::Payload { except: Vec::new(), is_tested: false }; self.symbols[symbol].parameters()];
        for clause in self.all_clauses() {
            for pattern in clause.patterns().flat_map(Pattern::subpatterns) {
                let Pattern::Ac(theirs, operands) = pattern else { continue };
                let is_head = std::ptr::eq(pattern, clause.head.core());
                for operand in operands.iter().filter(|_| *theirs == operator) {
                    restrict(&mut arguments, symbol, operand, Observer { clause, is_head })?;
                }
                // A name on the head lets a guard see all operands.
                if *theirs == operator && is_head && !matches!(clause.head, Pattern::Ac(..)) {
                    return None;
                }
            }
        }
        arguments.iter().any(|argument| *argument != Argument::Key).then_some(arguments)
    }
}

#[derive(Clone, Copy)]
struct Observer<'a> {
    clause: &'a Clause<'a>,
    /// Matches of a head are not tried twice, so there all guards count. Elsewhere only those that can be keys do.
    is_head: bool,
}

impl Observer<'_> {
    fn compares(self, variable: Var) -> bool {
        let is_it = |pattern: &&Pattern| pattern.variable() == Some(variable);
        let reads = |condition: &Condition<'_>| match condition {
            Condition::Is(_, Term::Var(_)) => false,
            Condition::Is(_, term) | Condition::Match(_, term) | Condition::Holds(term) => {
                let may_be_key = condition.comparison().is_some_and(|(operator, ..)| operator == "$=");
                (self.is_head || may_be_key) && variables_of(term).any(|read| read == variable)
            }
        };
        self.clause.patterns().flat_map(Pattern::subpatterns).filter(is_it).count() > 1
            || self.clause.conditions.iter().any(reads)
    }

    fn tests_kind(self, variable: Var) -> bool {
        let tests =
            |condition: &Condition<'_>| matches!(condition, Condition::Is(_, Term::Var(tested)) if *tested == variable);
        self.is_head && self.clause.conditions.iter().any(tests)
    }
}

/// Takes account of one pattern for an operand. `None` if that looks at the whole of it.
fn restrict(arguments: &mut [Argument], symbol: SymbolId, operand: &Pattern, observer: Observer<'_>) -> Option<()> {
    match operand {
        Pattern::Var(variable) => (!observer.compares(*variable)).then_some(()),
        Pattern::Named(variable, inner) if !observer.compares(*variable) => {
            restrict(arguments, symbol, inner, observer)
        }
        Pattern::Apply(theirs, patterns) if *theirs == symbol => {
            for (argument, pattern) in arguments.iter_mut().zip(patterns) {
                let Argument::Payload { except, is_tested } = argument else { continue };
                match pattern {
                    Pattern::Var(variable) if !observer.compares(*variable) => {
                        *is_tested |= observer.tests_kind(*variable)
                    }
                    Pattern::Literal(Literal::Int(value)) if value.bits() < 32 => {
                        except.extend(i64::try_from(value).ok())
                    }
                    _ => *argument = Argument::Key,
                }
            }
            Some(())
        }
        Pattern::Apply(..) | Pattern::Ac(..) | Pattern::Literal(_) => Some(()),
        _ => None,
    }
}
