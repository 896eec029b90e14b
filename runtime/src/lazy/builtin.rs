//! The built-ins, each of which demands as much of its arguments as it needs to answer.
//!
//! Those that only look at the top of their arguments then leave the answer to the eager ones.

use super::Graph;
use super::node::Node;
use crate::builtin;
use crate::limits::Depth;
use crate::term::{Tag, Term, tag};
use std::cmp::Ordering;

impl Graph<'_> {
    /// Arithmetic whose result is demanded.
    #[inline(always)]
    pub fn calculate(&self, operator: Tag, a: Node, b: Node) -> Node {
        self.demand(&a);
        self.demand(&b);
        self.calculate_later(operator, a, b)
    }

    /// Arithmetic whose result may never be. On small integers it costs less than a suspension, and cannot fail.
    #[inline(always)]
    pub fn calculate_later(&self, operator: Tag, a: Node, b: Node) -> Node {
        let result = a.view().unboxed().zip(b.view().unboxed()).and_then(|(a, b)| match operator {
            tag::ADD => a.checked_add(b),
            tag::SUBTRACT => a.checked_sub(b),
            tag::MULTIPLY => a.checked_mul(b),
            tag::DIVIDE => a.checked_div(b),
            _ => a.checked_rem(b),
        });
        result.and_then(Term::try_small).map_or_else(|| self.later(operator, [a, b]), Node::new)
    }

    /// `call(F, A, ...)`, to be made when it is demanded.
    pub fn call_later<const N: usize>(&self, parts: [Node; N]) -> Node {
        if N > 1 && !parts[0].is_suspended() && parts[0].view().is_functor() {
            return self.extend(&parts[0].clone(), parts.into_iter().skip(1).collect());
        }
        self.suspend(Node::new(self.engine.symbols().functor("call", N).build(parts.into_iter().map(Node::into_term))))
    }

    /// The next step for a term that no `call_f` is for.
    pub fn builtin(&self, term: Node) -> Node {
        if self.stops() {
            return Node::placeholder();
        }
        match term.tag() {
            tag::NEGATE
            | tag::NOT
            | tag::ARITY
            | tag::ADD
            | tag::SUBTRACT
            | tag::MULTIPLY
            | tag::DIVIDE
            | tag::MODULO => {
                for argument in term.arguments() {
                    self.demand(argument);
                }
                Node::new(builtin::apply(self.engine, term.into_term()))
            }
            tag if tag.is_ac() => self.activate_operands(term),
            _ if term.awaits_notes() => self.add_notes(term),
            _ => self.demanding_builtin(term),
        }
    }

    /// Out of line, since its frame is large and a delayed sum can be millions deep.
    #[inline(never)]
    fn demanding_builtin(&self, term: Node) -> Node {
        let is_boolean = |node: &Node| matches!(self.demand(node), tag::TRUE | tag::FALSE);
        let result = match (term.tag(), term.arguments()) {
            (tag::BOTH | tag::EITHER | tag::XOR | tag::IMPLIES | tag::IMPLIED | tag::IFF, [a, b]) => {
                let applies = is_boolean(a) && is_boolean(b);
                applies.then(|| Node::new(builtin::apply(self.engine, term.clone().into_term())))
            }
            (tag::IS_EQUAL, [a, b]) => Some(Node::boolean(self.equal(a, b))),
            (tag::IS_UNEQUAL, [a, b]) => Some(Node::boolean(!self.equal(a, b))),
            (tag::IS_LESS, [a, b]) => Some(Node::boolean(self.order(a, b).is_lt())),
            (tag::IS_AT_MOST, [a, b]) => Some(Node::boolean(self.order(a, b).is_le())),
            (tag::IS_GREATER, [a, b]) => Some(Node::boolean(self.order(a, b).is_gt())),
            (tag::IS_AT_LEAST, [a, b]) => Some(Node::boolean(self.order(a, b).is_ge())),
            (tag::COMPARE, [a, b]) => Some(self.untried(Node::atom(match self.order(a, b) {
                Ordering::Less => tag::LESS,
                Ordering::Equal => tag::EQUAL,
                Ordering::Greater => tag::GREATER,
            }))),
            (super::memo::UNDER_WAY, _) => Some(self.needs_itself()),
            (tag::FUNCTOR, [a]) => self.functor(a),
            (tag::ARG, [number, a]) => Some(self.arg(number, a)),
            (tag::DECONSTRUCT, [a]) => self.deconstruct(a),
            (tag::CONSTRUCT, [list]) => self.construct(list),
            (tag::THROW, [a]) => Some(Node::new(builtin::throw(self.engine, self.look_at(a).view()))),
            (tag::TOP_LEVEL, [a, conjunct]) => {
                self.engine.add_to_top_level(self.another(conjunct).into_term());
                Some(self.another(a))
            }
            (_, [function, arguments @ ..]) if self.engine.symbols().name(term.view()) == Some("call") => {
                let arguments: Vec<Node> = arguments.iter().map(|argument| self.another(argument)).collect();
                (self.is_functor(function) || arguments.is_empty()).then(|| self.extend(function, arguments))
            }
            _ => None,
        };
        result.unwrap_or(term)
    }

    /// As [`Graph::share`], which only a program with contexts needs.
    pub(super) fn another(&self, node: &Node) -> Node {
        if self.contextual { self.share(node) } else { node.clone() }
    }

    /// A term whose top has not met the rules yet.
    pub fn untried(&self, term: Node) -> Node {
        let role = self.role(term.view());
        if role.rewrites() || role.is_scope() && self.contextual { self.suspend(term) } else { term }
    }

    pub fn undefined(&self) -> Node {
        self.untried(Node::atom(tag::UNDEFINED))
    }

    fn functor(&self, term: &Node) -> Option<Node> {
        self.demand(term);
        match self.engine.symbols().with_arity(term.view(), 0) {
            Some(name) => Some(self.apply_functor(&name, Vec::new())),
            None => (!term.view().is_var()).then(|| Node::new(term.clone().into_term().with_extras(None))),
        }
    }

    fn arg(&self, number: &Node, term: &Node) -> Node {
        let Some(index) = self.int(number).and_then(|number| usize::try_from(number - 1).ok()) else {
            return self.undefined();
        };
        self.demand(term);
        term.arguments().get(index).map_or_else(|| self.undefined(), |argument| self.another(argument))
    }

    fn deconstruct(&self, term: &Node) -> Option<Node> {
        // Operands come in the standard order, which depends on all of them.
        let normal = self.demand(term).is_ac().then(|| self.look_at(term));
        let term = normal.as_ref().unwrap_or(term);
        let mut items = vec![self.functor(term)?];
        match term.view().bag() {
            Some(bag) => {
                items.extend(self.engine.symbols().sorted(bag, Depth::default()).map(|item| Node::new(item.owned())))
            }
            None => items.extend(term.arguments().iter().map(|argument| self.another(argument))),
        }
        Some(items.into_iter().rfold(Node::atom(tag::NIL), |tail, item| self.node(tag::CONS, [item, tail])))
    }

    fn construct(&self, list: &Node) -> Option<Node> {
        let [name, first] = (self.demand(list) == tag::CONS).then(|| list.args())?;
        let (mut arguments, mut rest) = (Vec::new(), first);
        while self.demand(rest) == tag::CONS {
            if self.check() {
                return None;
            }
            let [item, tail] = rest.args();
            arguments.push(self.another(item));
            rest = tail;
        }
        let fits =
            rest.tag() == tag::NIL && (self.is_functor(name) || arguments.is_empty()) && name.view().arity() == 0;
        fits.then(|| self.extend(name, arguments))
    }

    /// A term that is top-level normalised, with further arguments.
    fn extend(&self, function: &Node, further: Vec<Node>) -> Node {
        let arity = function.arguments().len() + further.len();
        let Some(functor) = self.engine.symbols().with_arity(function.view(), arity).filter(|_| !further.is_empty())
        else {
            let term = if self.contextual { self.private(function.clone()) } else { function.clone() };
            return Node::new(term.into_term().with_extras(None));
        };
        let own = if functor.is_ac() { std::slice::from_ref(function) } else { function.arguments() };
        let arguments = own.iter().map(|argument| self.another(argument)).chain(further);
        let gives_context = self.contextual && self.gives_context(&functor, arity);
        self.apply_functor(
            &functor,
            arguments.map(|argument| if gives_context { self.moved(argument) } else { argument }).collect(),
        )
    }
}
