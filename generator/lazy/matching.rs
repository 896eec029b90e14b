//! The steps of a match as nested tests and loops, each of which demands what it looks at.

use super::scope::{Emitter, Holding};
use crate::analysis::SymbolId;
use crate::emit::{number, template};
use crate::plan::{
    Arm, Case, Key, Let, Local, Op, Reach, Search, Selection, Setting, Shape, Step, Test, Value, steps_in,
};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

/// Whether a rule with an AC head can be tried from each active operand, before the later ones are. It cannot if it
/// also takes operands for which any will do: those are not looked for again when they become active.
pub fn starts_from_active(selection: &Selection<'_>) -> bool {
    let takes_any = |step: &Step<'_>| matches!(step, Step::Each(Search::Operands { bag, below: None, .. }) if *bag == selection.bag);
    selection.active.is_some() && !steps_in(&selection.search).any(takes_any)
}

impl Emitter<'_, '_, '_> {
    /// `selection` is the one that the block searches for, if any.
    pub fn block(&mut self, mut steps: &[Step<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        let mut code = TokenStream::new();
        while let [step, rest @ ..] = steps {
            match step {
                Step::Let(step) => code.extend([self.demands_shown(step, rest), self.guard_let(step)]),
                Step::Attempt(steps) => {
                    let block = self.nested(|emitter| emitter.block(steps, selection));
                    code.extend(if matches!(steps.first(), Some(Step::Let(_))) { quote!({ #block }) } else { block });
                }
                Step::Switch { subject, arms } => code.extend(self.switch(*subject, arms)),
                Step::Select(selection) => code.extend(self.selection(selection)),
                Step::Yield { .. } => code.extend(self.hand_over(step, selection.expect("only a search yields"))),
                Step::Fire(firing) => code.extend([self.reliance(), self.nested(|emitter| emitter.firing(firing))]),
                Step::Require(_) | Step::Open { .. } => {
                    code.extend(self.nested(|emitter| emitter.conditional(steps, selection)));
                    break;
                }
                Step::Each(search) => {
                    code.extend(self.nested(|emitter| emitter.search(search, rest, selection)));
                    break;
                }
            }
            steps = rest;
        }
        code
    }

    /// One `if` for the leading tests, up to the first that binds arguments.
    fn conditional(&mut self, mut steps: &[Step<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        let mut tests = Vec::new();
        let body = loop {
            match steps {
                [Step::Require(test), ..] => tests.push(self.test(test)),
                [Step::Open { subject, symbol, arguments }, rest @ ..] => {
                    let (functor, tag) = (self.functor(*subject), self.module.names.tag(*symbol));
                    tests.push(quote!(#functor == #tag));
                    if !arguments.is_empty() {
                        break self.with_arguments(*subject, arguments, rest, selection);
                    }
                }
                _ => break self.block(steps, selection),
            }
            steps = &steps[1..];
        };
        quote!(if #(#tests)&&* { #body })
    }

    /// The tag of a local's top-level normal form.
    pub fn functor(&mut self, subject: Local) -> TokenStream {
        if self.prepared.contains(&subject) {
            let name = self.name(subject);
            return quote!(#name.tag());
        }
        let subject = self.borrow(Value::Local(subject));
        quote!(cx.demand(#subject))
    }

    /// A block that has the arguments of a matched compound at hand.
    fn with_arguments(
        &mut self,
        subject: Local,
        arguments: &[Local],
        steps: &[Step<'_>],
        selection: Option<&Selection<'_>>,
    ) -> TokenStream {
        if self.prepared.contains(&subject) {
            self.prepared.extend(arguments);
        }
        self.scope.matched.push((subject, arguments.iter().copied().map(Some).collect()));
        let names = self.bind_all(arguments, Holding::Borrowed);
        let block = self.block(steps, selection);
        if !arguments.iter().any(|argument| self.read.contains(argument)) {
            return block;
        }
        let name_if_read =
            |(argument, name): (&Local, _)| if self.read.contains(argument) { quote!(#name) } else { quote!(_) };
        let names: Vec<TokenStream> = arguments.iter().zip(names).map(name_if_read).collect();
        let subject = self.name(subject);
        quote!(let [#(#names),*] = #subject.args(); #block)
    }

    fn switch(&mut self, subject: Local, arms: &[Arm<'_>]) -> TokenStream {
        let unfolded = arms.iter().find_map(|arm| self.unfolds(subject, arm));
        let (mut cases, mut bodies) = (Vec::new(), Vec::new());
        for arm in arms {
            cases.push(match arm.case {
                Case::Symbol(symbol) => self.module.names.tag(symbol).to_token_stream(),
                Case::Int(value) => {
                    let value = Literal::i64_unsuffixed(value);
                    quote!(Some(#value))
                }
            });
            bodies.push(self.nested(|emitter| {
                let state = unfolded
                    .filter(|&operator| arm.case == Case::Symbol(operator))
                    .map(|_| emitter.bind_state(subject));
                let block = emitter.with_arguments(subject, &arm.arguments, &arm.block, None);
                quote!(#state #block)
            }));
        }
        let choose = |tested: TokenStream| match (&cases[..], &bodies[..]) {
            ([case], [body]) => quote!(if #tested == #case { #body }),
            _ => quote!(match #tested { #(#cases => { #bodies })* _ => {} }),
        };
        let subject = self.borrow(Value::Local(subject));
        match (unfolded.map(|operator| self.module.names.tag(operator)), arms[0].case) {
            (Some(operator), _) => {
                let choice = choose(quote!(tag));
                quote!({
                    let mut unfolding = Unfolding::of(#operator);
                    while let Some(tag) = cx.unfold(#subject, &mut unfolding) { #choice }
                })
            }
            (None, Case::Int(_)) => choose(quote!(cx.int(#subject))),
            (None, Case::Symbol(_)) => choose(quote!(cx.demand(#subject))),
        }
    }

    /// The AC operator of an arm that can be tried before all operands have been active. It has no rules, so the term
    /// keeps its functor; the arm is one rule, so no other loses its turn; and further operands cannot spoil a match.
    fn unfolds(&self, subject: Local, arm: &Arm<'_>) -> Option<SymbolId> {
        let Case::Symbol(symbol) = arm.case else { return None };
        let needs_all = |step: &Step<'_>| {
            matches!(
                step,
                Step::Require(Test::Size { exact: true, .. })
                    | Step::Each(Search::Minus { .. } | Search::Splits { .. })
            )
        };
        let mut rules = steps_in(&arm.block).filter_map(|step| step.firing()?.rule);
        let is_one_rule =
            rules.next().is_some_and(|first| !first.propagates && rules.all(|rule| std::ptr::eq(rule, first)));
        let searches = steps_in(&arm.block)
            .any(|step| matches!(step, Step::Each(Search::Operands { bag, .. }) if *bag == subject));
        let takes_whole = |op: &Op| {
            !matches!(op, Op::Without { .. } | Op::Probe(_))
                && op.uses().iter().any(|used| used.0 == Value::Local(subject))
        };
        let is_named = steps_in(&arm.block).any(|step| match step {
            Step::Let(step) => takes_whole(&step.op),
            Step::Fire(firing) => firing.ops().any(takes_whole),
            Step::Require(Test::Size { .. }) | Step::Each(Search::Operands { key: None, .. }) => false,
            Step::Each(Search::Operands { key: Some(key), .. }) => key.terms.contains(&Value::Local(subject)),
            _ => step.reads().contains(&Value::Local(subject)),
        });
        (is_one_rule && searches && !is_named && !self.module.is_active(symbol) && !steps_in(&arm.block).any(needs_all))
            .then_some(symbol)
    }

    /// From here on `subject` is the state that its unfolding has reached.
    fn bind_state(&mut self, subject: Local) -> TokenStream {
        let node = self.borrow(Value::Local(subject));
        self.variable(subject).local = None;
        let places = self.scope.matched.iter_mut().flat_map(|(_, arguments)| arguments);
        places.filter(|place| **place == Some(subject)).for_each(|place| *place = None);
        let name = self.bind(subject, Holding::Owned);
        quote!(let #name = cx.unfolded(#node);)
    }

    pub fn guard_let(&mut self, step @ Let { local, setting, .. }: &Let) -> TokenStream {
        let mut value = self.op(&step.op, Some(*local), &mut Emitter::lend);
        if let Setting::Guard { beside } = setting {
            value = match beside.map(|beside| self.borrow(Value::Local(beside))) {
                Some(beside) => quote!(cx.guard_beside(#beside, #value)),
                None => quote!(cx.guard(#value)),
            };
        }
        self.scope.computed.push(*local);
        let name = self.bind(*local, Holding::Owned);
        quote!(let #name = #value;)
    }

    /// A value for a step before the firing, and whether it has no other occurrence. It is given up only if it was
    /// just made for this one use.
    fn lend(&mut self, value: Value) -> (TokenStream, bool) {
        match value {
            Value::Local(local) if self.scope.computed.contains(&local) && self.uses.get(&local) == Some(&1) => {
                let name = self.name(local);
                self.variable(local).holding = Holding::Borrowed;
                (quote!(#name), true)
            }
            _ => (self.copy(value), false),
        }
    }

    /// Tells the runtime that the rewrite holds only in this context.
    fn reliance(&mut self) -> TokenStream {
        let slots = self.names(&self.scope.conjuncts.clone());
        quote!(#(cx.rely_on(#slots);)*)
    }

    fn below(&mut self, below: Option<Local>) -> TokenStream {
        below.map_or_else(|| quote!(Slot::END), |slot| self.name(slot).to_token_stream())
    }

    fn key(&mut self, key: &Key) -> TokenStream {
        let terms: Vec<TokenStream> = key.terms.iter().map(|&term| self.borrow(term)).collect();
        let index = number(key.index);
        quote!(cx.key(#index, [#(#terms),*]))
    }

    /// Binds the slot and the operand of a loop.
    fn bind_found(&mut self, slot: Local, operand: Local) -> TokenStream {
        if self.module.contextual() {
            self.prepared.insert(operand);
        }
        let (slot, operand) = (self.bind(slot, Holding::Borrowed), self.bind(operand, Holding::Owned));
        quote!(#slot, #operand)
    }

    /// A loop that holds another can run for long, so it checks the limits.
    fn loop_body(&mut self, steps: &[Step<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        let is_loop = |step: &Step<'_>| matches!(step, Step::Each(Search::Operands { .. } | Search::Context { .. }));
        let check = steps_in(steps).any(is_loop).then(|| quote!(cx.check();));
        self.scope.computed.clear();
        let body = self.block(steps, selection);
        quote!(#check #body)
    }

    fn search(&mut self, search: &Search, rest: &[Step<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        let (start, bindings) = match search {
            Search::Operands { bag, below, key, slot, operand } => {
                // An operand has a key only for the parts that were prepared when it was active.
                let is_prepared = self.module.contextual() || selection.is_some_and(|selection| selection.bag == *bag);
                let is_by_symbol = |key: &Key| matches!(&self.module.plan.indexes.shapes[key.index], Shape::Node(_, inner) if inner.is_empty());
                let is_variable =
                    |term: &Value| matches!(term, Value::Local(local) if !self.module.is_constant(*local));
                let key =
                    key.as_ref().filter(|key| is_prepared || is_by_symbol(key) || key.terms.iter().any(is_variable));
                let (bag, below) = (self.borrow(Value::Local(*bag)), self.below(*below));
                let start = match key.map(|key| self.key(key)) {
                    Some(key) => quote!(cx.find(#bag, #below, || #key)),
                    None => quote!(cx.scan(#bag, #below)),
                };
                (start, self.bind_found(*slot, *operand))
            }
            Search::Context { key, reach, slot, conjunct } => {
                let key = self.key(key);
                let start = match reach {
                    Reach::All | Reach::New(_) => quote!(cx.lookup(#key)),
                    Reach::Beside { bag, below } => {
                        let (bag, below) = (self.borrow(Value::Local(*bag)), self.below(*below));
                        quote!(cx.lookup_beside(#bag, #below, #key))
                    }
                };
                self.scope.conjuncts.push(*slot);
                (start, self.bind_found(*slot, *conjunct))
            }
            Search::Splits { bag, copies, whole, value, rest } => {
                let (bag, copies) = (self.borrow(Value::Local(*bag)), number(*copies));
                let found = self.bind_all(&[*value, *rest], Holding::Owned);
                (quote!(cx.splits(#bag, #copies, #whole)), quote!(#(#found),*))
            }
            Search::Minus { bag, part, index, rest: left } => {
                let index = number(*index);
                let (bag, part) = (self.borrow(Value::Local(*bag)), self.borrow(Value::Local(*part)));
                let (left, body) = (self.bind(*left, Holding::Owned), self.block(rest, selection));
                return quote!(if let Some(#left) = cx.minus(#bag, #part, #index) { #body });
            }
            Search::Template { subject, parts, holes } => {
                let (subject, parts) = (self.borrow(Value::Local(*subject)), template(parts));
                let (holes, body) = (self.bind_all(holes, Holding::Owned), self.block(rest, selection));
                return quote!(if let Some([#(#holes),*]) = cx.match_parts(#parts, #subject) { #body });
            }
        };
        let body = self.loop_body(rest, selection);
        quote!(for (#bindings) in #start { #body })
    }

    /// A rule with an AC head: a search that only reads the term, and then a firing that may change it in place.
    pub fn selection(&mut self, selection: &Selection<'_>) -> TokenStream {
        let (term, rule, enough) = (self.name(selection.term), number(selection.number), number(selection.enough));
        let advances = starts_from_active(selection) && !selection.propagates;
        let find = self.nested(|emitter| {
            let bag = emitter.bind(selection.bag, Holding::Borrowed);
            let active = selection.active.map(|(slot, operand)| emitter.bind_found(slot, operand));
            let search = emitter.loop_body(&selection.search, Some(selection));
            let operands = if advances { quote!(cx.active(#bag, #rule)) } else { quote!(cx.scan(#bag, Slot::END)) };
            match (selection.propagates, active) {
                (true, Some(active)) => {
                    quote!(cx.propagate(&mut #term, #rule, #enough, |#bag, #active, matches| { #search }))
                }
                (true, None) => quote!(cx.propagate_anew(&mut #term, #rule, |#bag, matches| { #search })),
                (false, Some(active)) => {
                    quote!('search: { let #bag = &#term; for (#active) in #operands { #search } None })
                }
                (false, None) => quote!('search: { let #bag = &#term; #search None }),
            }
        });
        self.nested(|emitter| {
            let active = selection.active.filter(|_| advances).map(|(slot, _)| emitter.bind(slot, Holding::Borrowed));
            let advance = active.as_ref().map(|active| quote!(cx.advance(&mut #term, #rule, #active, #enough);));
            let active = active.iter();
            let slots = emitter.bind_all(&selection.slots, Holding::Borrowed);
            let values = emitter.bind_all(&selection.values, Holding::Owned);
            let firing = emitter.firing(&selection.firing);
            quote! {
                let found = #find;
                if let Some((#(#active,)* [#(#slots),*], [#(#values),*])) = found { #advance #firing }
            }
        })
    }

    fn hand_over(&mut self, step: &Step<'_>, selection: &Selection<'_>) -> TokenStream {
        let Step::Yield { slots, choices, values } = step else { unreachable!("the caller matched it") };
        let (reliance, slots, choices) = (self.reliance(), self.names(slots), self.choices(choices));
        let values: Vec<TokenStream> = values.iter().map(|&value| self.copy(value)).collect();
        if selection.propagates {
            return quote!(#reliance matches.add([#(#slots),*], #choices, [#(#values),*]););
        }
        let active =
            selection.active.filter(|_| starts_from_active(selection)).map(|(slot, _)| self.name(slot)).into_iter();
        // An empty array has nothing to infer its type from.
        let slots = if slots.is_empty() { quote!([(); 0]) } else { quote!([#(#slots),*]) };
        let values = if values.is_empty() { quote!([(); 0]) } else { quote!([#(#values),*]) };
        quote!(#reliance break 'search Some((#(#active,)* #slots, #values));)
    }
}
