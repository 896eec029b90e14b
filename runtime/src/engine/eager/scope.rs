//! `'$cc'(C, T)` and its kin, which give `T` the context `C`.

use super::visit::Visit;
use crate::engine::Engine;
use crate::term::operands::Operator;
use crate::term::{Ref, Term, tag};

impl Engine {
    /// Visits both arguments of a scope.
    #[inline(never)]
    pub(super) fn visit_scope(&self, term: &mut Term, fresh: bool) -> bool {
        let first = term.view().slots().len() - 2;
        let visit = Visit { fresh, since: 0 };
        let mut context = Operator(tag::AND, None).empty(4);
        let changed = if term.view().slots()[first].tag() == tag::CONS {
            self.visit_in_sequence(&mut term.slots_mut()[first], fresh, &mut context)
        } else {
            let changed = self.visit_slot(term, first, visit);
            let given = term.view().slots()[first].view();
            if self.symbols.role(given).is_conjunction() {
                context = given.owned();
            } else {
                self.add_conjuncts(&mut context, given);
            }
            changed
        };
        changed | self.within(context, || self.visit_slot(term, first + 1, visit))
    }

    /// Visits each item of a list in the context of those before it, and adds them all to `context`.
    fn visit_in_sequence(&self, mut list: &mut Term, mut fresh: bool, context: &mut Term) -> bool {
        let mut changed = false;
        while list.tag() == tag::CONS {
            fresh = list.view().is_raw();
            changed |= self.within(context.clone(), || self.visit_slot(list, 0, Visit { fresh, since: 0 }));
            self.add_conjuncts(context, list.view().slots()[0].view());
            // A shared cell is copied before it is marked, since its tail has not been visited yet.
            list.slots_mut();
            list.view().mark_normal();
            list = &mut list.slots_mut()[1];
        }
        changed |= self.within(context.clone(), || self.visit(list, Visit { fresh, since: 0 }));
        if list.tag() == tag::CONS {
            return self.visit_in_sequence(list, false, context) | changed;
        }
        self.add_conjuncts(context, list.view());
        changed
    }

    /// Adds what a term in normal form provides: the items of a list, the conjuncts of a conjunction, or itself.
    pub(crate) fn add_conjuncts(&self, context: &mut Term, mut given: Ref<'_>) {
        let mut add = |conjunct: Ref<'_>| {
            if self.symbols.role(conjunct).is_conjunction() {
                conjunct.operands().iter().for_each(|operand| _ = context.bag_mut().push(operand.owned()));
            } else {
                context.bag_mut().push(conjunct.owned());
            }
        };
        while given.tag() == tag::CONS {
            let [item, tail] = given.args();
            add(item);
            given = tail;
        }
        if given.tag() != tag::NIL {
            add(given);
        }
    }
}
