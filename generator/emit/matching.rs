//! The steps of a match as nested tests and loops. Nothing here gives up a term that a later rule may need.

use super::ops::template;
use super::scope::{Emitter, Holding, number};
use crate::analysis::SymbolId;
use crate::plan::{Arm, Case, Let, Local, Op, Reach, Search, Selection, Setting, Step, Value, steps_in};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

impl Emitter<'_, '_> {
    /// `selection` is the one that the block searches for, if any.
    pub fn block(&mut self, mut steps: &[Step<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        let mut code = TokenStream::new();
        while let [step, rest @ ..] = steps {
            match step {
                Step::Let(step) => code.extend(self.guard_let(step)),
                Step::Attempt(steps) => {
                    let block = self.nested(|emitter| emitter.block(steps, selection));
                    code.extend(if matches!(steps.first(), Some(Step::Let(_))) { quote!({ #block }) } else { block });
                }
                Step::Switch { subject, arms } => code.extend(self.switch(*subject, arms)),
                Step::Select(selection) => code.extend(self.selection(selection)),
                Step::Yield { .. } => code.extend(self.hand_over(step, selection.expect("only a search yields"))),
                Step::Fire(firing) => code.extend(self.firing(firing)),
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
        let (mut tests, mut bind) = (Vec::new(), TokenStream::new());
        while let ([step @ (Step::Require(_) | Step::Open { .. }), rest @ ..], true) = (steps, bind.is_empty()) {
            if let Step::Open { subject, symbol, arguments } = step {
                tests.push(self.has_symbol(*subject, *symbol));
                bind = self.bind_arguments(*subject, arguments);
            } else if let Step::Require(test) = step {
                tests.push(self.test(test));
            }
            steps = rest;
        }
        let rest = self.block(steps, selection);
        quote!(if #(#tests)&&* { #bind #rest })
    }

    fn has_symbol(&self, subject: Local, symbol: SymbolId) -> TokenStream {
        let (subject, tag) = (self.tag_of(Value::Local(subject)), self.names.tag(symbol));
        quote!(#subject == #tag)
    }

    pub fn bind_arguments(&mut self, subject: Local, arguments: &[Local]) -> TokenStream {
        if arguments.is_empty() {
            return TokenStream::new();
        }
        self.scope.arguments.insert(subject, arguments.to_vec());
        let (subject, arguments) = (self.read(Value::Local(subject)), self.bind_all(arguments, Holding::Borrowed));
        quote!(let [#(#arguments),*] = #subject.args();)
    }

    fn switch(&mut self, subject: Local, arms: &[Arm<'_>]) -> TokenStream {
        let tested = match arms[0].case {
            Case::Symbol(_) => self.tag_of(Value::Local(subject)),
            Case::Int(_) => {
                let subject = self.read(Value::Local(subject));
                quote!(#subject.int())
            }
        };
        let (mut cases, mut bodies) = (Vec::new(), Vec::new());
        for arm in arms {
            cases.push(match arm.case {
                Case::Symbol(symbol) => quote::ToTokens::to_token_stream(self.names.tag(symbol)),
                Case::Int(value) => {
                    let value = Literal::i64_unsuffixed(value);
                    quote!(Some(#value))
                }
            });
            bodies.push(self.nested(|emitter| {
                let bind = emitter.bind_arguments(subject, &arm.arguments);
                let block = emitter.block(&arm.block, None);
                quote!(#bind #block)
            }));
        }
        match (&cases[..], &bodies[..]) {
            ([case], [body]) => quote!(if #tested == #case { #body }),
            _ => quote!(match #tested { #(#cases => { #bodies })* _ => {} }),
        }
    }

    /// A term for a step before the firing. It is given up only if it was just made for this one use.
    fn lend_or_take(&mut self, value: Value) -> TokenStream {
        match value {
            Value::Local(local)
                if self.is_owned(local)
                    && self.use_counts[&local] == 1
                    && self.scope.variables[&local].depth == self.scope.depth
                    && self.procedure.is_some_and(|(_, procedure)| !procedure.parameters.contains(&local)) =>
            {
                self.take(local)
            }
            _ => self.copy(value),
        }
    }

    fn guard_let(&mut self, Let { local, op, setting }: &Let) -> TokenStream {
        let term = |(value, usage)| if self.plan.owns(usage) { self.lend_or_take(value) } else { self.read(value) };
        let terms: Vec<TokenStream> = op.uses().into_iter().map(term).collect();
        let (cx, mut value) = (self.cx.clone(), self.op(op, &terms, None));
        if let Setting::Guard { beside } = setting {
            value = quote!(#cx.guard(|| #value));
            if let Some(beside) = beside {
                let beside = self.lend_or_take(Value::Local(*beside));
                value = quote!(#cx.within(#beside, || #value));
            }
        }
        let name = self.bind(*local, if matches!(op, Op::Constant(_)) { Holding::Borrowed } else { Holding::Owned });
        quote!(let #name = #value;)
    }

    fn below(&self, below: Option<Local>) -> TokenStream {
        below.map_or_else(|| quote!(Slot::END), |slot| self.read(Value::Local(slot)))
    }

    /// A test for the next lookup in the same bag, which spares this one if it cannot succeed: in a CHR program one
    /// partner is mostly a short-lived request, and absent.
    fn next_partner_exists(&self, bag: Local, rest: &[Step<'_>]) -> Option<TokenStream> {
        let is_test = |step: &&Step<'_>| matches!(step, Step::Require(_) | Step::Open { .. });
        let Step::Each(Search::Operands { bag: same, key: Some(key), .. }) = rest.iter().find(|step| !is_test(step))?
        else {
            return None;
        };
        let (tag, index) = (self.tag_for(key).filter(|_| *same == bag)?, number(key.index));
        let bag = self.read(Value::Local(bag));
        Some(quote!(#bag.may_hold(#index, #tag)))
    }

    /// A loop that holds another can run for long, so it checks the limits.
    fn loop_body(&mut self, steps: &[Step<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        let is_loop = |step: &Step<'_>| matches!(step, Step::Each(Search::Operands { .. } | Search::Context { .. }));
        let cx = self.cx.clone();
        let check = steps_in(steps).any(is_loop).then(|| quote!(#cx.check();));
        let body = self.block(steps, selection);
        quote!(#check #body)
    }

    fn search(&mut self, search: &Search, rest: &[Step<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        let cx = self.cx.clone();
        let read = |emitter: &Self, local: &Local| emitter.read(Value::Local(*local));
        match search {
            Search::Operands { bag, below, key, slot, operand } => {
                let worthwhile = below.and_then(|_| self.next_partner_exists(*bag, rest));
                let (bag, below) = (read(self, bag), self.below(*below));
                let tagged = key.as_ref().and_then(|key| self.tag_for(key)).map(|tag| quote!(.tagged(#tag)));
                let candidates = match key.as_ref().map(|key| self.key(key)) {
                    Some(key) => quote!(#cx.find(#bag, #below, || #key) #tagged),
                    None => quote!(#bag.scan(#below)),
                };
                let found = self.bind_all(&[*slot, *operand], Holding::Borrowed);
                let body = self.loop_body(rest, selection);
                let search = quote!(for (#(#found),*) in #candidates { #body });
                worthwhile.map_or(search.clone(), |test| quote!(if #test { #search }))
            }
            Search::Context { key, reach, slot, conjunct } => {
                let tagged = self.tag_for(key).map(|tag| quote!(.tagged(#tag)));
                let (key, origin) = (self.key(key), &self.origin);
                let start = match reach {
                    Reach::All => quote!(#cx.lookup(#key, 0)),
                    Reach::New(earlier) if earlier.is_empty() => quote!(#cx.lookup(#key, #origin.since())),
                    Reach::New(earlier) => {
                        let earlier = self.idents(earlier);
                        quote!(#cx.lookup(#key, #cx.unless_new(#origin.since(), [#(#earlier),*])))
                    }
                    Reach::Beside { bag, below } => {
                        let (bag, below) = (read(self, bag), self.below(*below));
                        quote!(#cx.lookup_beside(#bag, #below, #key))
                    }
                };
                let frame = super::names::ident(&self.reserve("conjunction"));
                let found = self.bind_all(&[*slot, *conjunct], Holding::Borrowed);
                let body = self.loop_body(rest, selection);
                quote!(for #frame in #start { for (#(#found),*) in #frame.conjuncts() #tagged { #body } })
            }
            Search::Minus { bag, part, index, rest: left } => {
                let (bag, part, index) = (read(self, bag), read(self, part), number(*index));
                let left = self.bind(*left, Holding::Owned);
                let body = self.block(rest, selection);
                quote!(if let Some(#left) = #cx.minus(#bag, #part, #index) { #body })
            }
            Search::Splits { bag, copies, whole, value, rest: left } => {
                let (bag, copies) = (read(self, bag), number(*copies));
                let found = self.bind_all(&[*value, *left], Holding::Owned);
                let body = self.block(rest, selection);
                quote!(for (#(#found),*) in #cx.splits(#bag, #copies, #whole) { #body })
            }
            Search::Template { subject, parts, holes } => {
                let (subject, parts) = (read(self, subject), template(parts));
                let holes = self.bind_all(holes, Holding::Borrowed);
                let body = self.block(rest, selection);
                quote!(if let Some([#(#holes),*]) = #cx.match_parts(#parts, #subject) { #body })
            }
        }
    }

    fn selection(&mut self, selection: &Selection<'_>) -> TokenStream {
        let (cx, term) = (self.cx.clone(), self.ident(selection.term));
        let (rule, enough) = (number(selection.number), number(selection.enough));
        let find = self.nested(|emitter| {
            let bag = emitter.bind(selection.bag, Holding::Borrowed);
            let active = selection.active.map(|(slot, operand)| emitter.bind_all(&[slot, operand], Holding::Borrowed));
            let search = match active {
                Some(_) => emitter.loop_body(&selection.search, Some(selection)),
                None => emitter.block(&selection.search, Some(selection)),
            };
            match (selection.propagates, active) {
                (true, Some(active)) => {
                    quote!(#cx.propagate(&mut #term, #rule, #enough, |#bag, #(#active),*, matches| { #search }))
                }
                (true, None) => quote!(#cx.propagate_anew(&mut #term, #rule, |#bag, matches| { #search })),
                (false, Some(active)) => quote!('search: {
                    let #bag = #term.view();
                    for (#(#active),*) in #bag.untried(#rule) { #search }
                    None
                }),
                (false, None) => quote!('search: { let #bag = #term.view(); #search None }),
            }
        });
        self.nested(|emitter| {
            let active = selection.active.filter(|_| !selection.propagates);
            let active = active.map(|(slot, _)| emitter.bind(slot, Holding::Borrowed));
            let advance = active.as_ref().map(|active| quote!(#cx.advance(&mut #term, #rule, #active, #enough);));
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
        let (slots, choices) = (self.idents(slots), self.choices(choices));
        let values: Vec<TokenStream> = values.iter().map(|&value| self.lend_or_take(value)).collect();
        if selection.propagates {
            return quote!(matches.add([#(#slots),*], #choices, [#(#values),*]););
        }
        let active = selection.active.map(|(slot, _)| self.ident(slot)).into_iter();
        // An empty array has nothing to infer its type from.
        let slots = if slots.is_empty() { quote!([(); 0]) } else { quote!([#(#slots),*]) };
        let values = if values.is_empty() { quote!([(); 0]) } else { quote!([#(#values),*]) };
        quote!(break 'search Some((#(#active,)* #slots, #values));)
    }
}
