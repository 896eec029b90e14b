//! From the engine's terms to nodes and back: goals, templates and foreign functions.

use super::Graph;
use super::node::Node;
use crate::engine::Part;
use crate::term::operands::Operator;
use crate::term::{Functor, Ref, Term, tag};

impl Graph<'_> {
    /// The node for a raw term. Its parts that are not raw count as normal forms from elsewhere.
    pub fn import(&self, term: Term) -> Node {
        if self.check() {
            return Node::placeholder();
        }
        let view = term.view();
        if view.has_notes() {
            let (term, notes) = Node::new(term).split_notes();
            return self.written_with(self.import(term.into_term()), self.import(notes.into_term()));
        }
        if term.tag() == super::node::SUSPENDED {
            return Node::new(term);
        }
        if view.arity() == 0 {
            view.mark_normal();
            return self.untried(Node::new(term));
        }
        if !view.is_raw() {
            return self.moved(Node::new(term));
        }
        if let Some(bag) = view.bag() {
            let (tag, name) = (term.tag(), bag.name().map(Ref::owned));
            let operands: Vec<Term> = bag.iter().map(Ref::owned).collect();
            drop(term);
            let mut operands: Vec<Node> = operands.into_iter().map(|operand| self.import(operand)).collect();
            return self.join_all(Operator(tag, name.as_ref()), &mut operands);
        }
        if term.tag() == tag::TOP_LEVEL {
            self.conjunctions_grow.set(true);
        }
        let term = self.map_arguments(Node::new(term), |argument| self.import(argument.into_term()));
        let role = self.role(term.view());
        // Data stays as it is, and is never looked at again.
        if !role.rewrites()
            && term.arguments().iter().all(|argument| !argument.is_suspended() && self.is_inert(argument.view()))
        {
            term.view().mark_inert();
            return term;
        }
        self.untried(term)
    }

    /// The node for a term of a rule that is too large to unfold.
    pub fn instantiate<const N: usize>(&self, parts: &[Part], values: [Node; N]) -> Node {
        let values = values.map(|value| self.suspension(super::node::Status::Forward, value));
        self.import(self.engine.instantiate(parts, &values.each_ref().map(Node::view)))
    }

    /// A number, a string or a goal's variable, which has not met the rules for variables.
    pub fn literal(&self, parts: &[Part]) -> Node {
        Node::new(self.engine.instantiate(parts, &[]))
    }

    /// The unnormalised term of a functor that was resolved for this many arguments.
    pub(super) fn apply_functor(&self, functor: &Functor, mut arguments: Vec<Node>) -> Node {
        match functor {
            Functor::Tagged(tag) if tag.is_ac() => self.join_all(Operator(*tag, None), &mut arguments),
            Functor::NamedAc(name) => self.join_all(Operator(tag::NAMED_AC, Some(name)), &mut arguments),
            _ => self.untried(Node::new(functor.build(arguments.into_iter().map(Node::into_term)))),
        }
    }

    /// Whether arguments of this functor are in the context of others.
    pub(super) fn gives_context(&self, functor: &Functor, arity: usize) -> bool {
        let sample = functor.build((0..if functor.is_ac() { 2 } else { arity }).map(|_| Term::small(0)));
        let role = self.role(sample.view());
        role.is_conjunction() || role.is_scope()
    }

    /// The normal form of an argument of a foreign function.
    pub fn export(&self, argument: Node) -> Term {
        self.normal(argument).into_term()
    }

    /// The result of a foreign function that is a normal form.
    pub fn normalised(&self, result: Term) -> Node {
        Node::new(result)
    }

    /// One whose arguments are.
    pub fn almost_normalised(&self, result: Term) -> Node {
        let Some(bag) = result.view().bag() else { return self.untried(Node::new(result)) };
        let name = bag.name().map(Ref::owned);
        let mut operands: Vec<Node> = bag.iter().map(|operand| self.moved(Node::new(operand.owned()))).collect();
        self.join_all(Operator(result.tag(), name.as_ref()), &mut operands)
    }
}
