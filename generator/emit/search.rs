//! The loops over operands and conjuncts, and the search for a rule with an AC head.

use super::Backend;
use super::conditions::Conditions;
use super::literals::{self, number, template};
use super::matching::Matching;
use super::names::ident;
use super::scope::{Emitter, Holding, Terms};
use crate::analysis::SymbolId;
use crate::plan::{Choice, Derivation, Key, Local, Reach, Search, Selection, Step, Value, steps_in};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// How a back end finds terms.
pub trait Searches {
    /// How a search hands out the terms that it finds.
    const FOUND: Holding;

    fn key(&self, key: &Key) -> TokenStream;

    /// That of the conjuncts whose own key is not final; see [`Shape::Computed`](crate::plan::Shape::Computed).
    fn second_key(&self, _key: &Key) -> Option<TokenStream> {
        None
    }

    /// The operands of `bag` before `below` that may have the key, or `None` if they must all be scanned.
    fn find(&self, bag: Local, below: &TokenStream, key: &Key, within: Option<&Selection<'_>>) -> Option<TokenStream>;

    /// The symbol of all that a search by this key hands out, if the search tests that itself.
    fn symbol_found(&self, _key: &Key) -> Option<SymbolId> {
        None
    }

    /// A test that spares a search of `bag` for a partner, if the steps after it could not succeed.
    fn is_worthwhile(&self, _bag: Local, _rest: &[Step<'_>]) -> Option<TokenStream> {
        None
    }

    /// A lookup in the context, which may be limited to new conjuncts as [`Reach::New`] says.
    fn lookup(&self, key: &TokenStream, new_unless: Option<&[Local]>) -> TokenStream;

    /// Runs `body` for each conjunct of a lookup, with its slot and term bound by `found`.
    fn each_conjunct(&self, lookup: &TokenStream, key: &Key, found: &TokenStream, body: &TokenStream) -> TokenStream;

    /// Statements for the point where a match is complete.
    fn reliance(&self) -> TokenStream {
        TokenStream::new()
    }

    /// Whether the rule is searched only from the operands that it has not tried.
    fn resumes(selection: &Selection<'_>) -> bool;

    /// The argument that says how a propagation remembers its matches, if there is a choice.
    fn memory(_selection: &Selection<'_>) -> Option<TokenStream> {
        None
    }

    fn untried(bag: &Ident, rule: &Ident) -> TokenStream;
}

impl<F> Emitter<'_, '_, F>
where
    Self: Backend,
{
    pub fn search(&mut self, search: &Search, rest: &[Step<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        match *search {
            Search::Operands { bag, below, ref key, slot, operand } => {
                let (worthwhile, below) = (below.and_then(|_| self.is_worthwhile(bag, rest)), self.below(below));
                let by_key = key.as_ref().and_then(|key| self.find(bag, &below, key, selection));
                self.scope.tagged.extend(key.as_ref().and_then(|key| Some((operand, self.symbol_found(key)?))));
                let candidates = by_key.unwrap_or_else(|| Self::method("scan", &self.read(bag), Some(below)));
                let (found, body) = (self.bind_found(slot, operand), self.loop_body(rest, selection, quote!(break)));
                let search = quote!(for (#found) in #candidates { #body });
                if let Some(test) = worthwhile { quote!(if #test { #search }) } else { search }
            }
            Search::Context { ref key, ref reach, slot, conjunct } => {
                let lookup = |key: TokenStream| match *reach {
                    Reach::All => self.lookup(&key, None),
                    Reach::New(ref earlier) => self.lookup(&key, Some(earlier)),
                    Reach::Beside { bag, below } => {
                        let (bag, below) = (self.read(bag), self.below(below));
                        quote!(cx.lookup_beside(#bag, #below, #key))
                    }
                };
                let (first, second) = (lookup(self.key(key)), self.second_key(key).map(lookup).into_iter());
                let lookup = quote!(#first #(.chain(#second))*);
                self.scope.conjuncts.push(slot);
                self.scope.tagged.extend(self.symbol_found(key).map(|symbol| (conjunct, symbol)));
                let (found, body) = (self.bind_found(slot, conjunct), self.loop_body(rest, selection, quote!(break)));
                self.each_conjunct(&lookup, key, &found, &body)
            }
            Search::Minus { bag, part, index, rest: left } => {
                let (bag, part, index) = (self.read(bag), self.read(part), self.module.index(index));
                let (left, body) = (self.bind(left, Holding::Owned), self.block(rest, selection));
                quote!(if let Some(#left) = cx.minus(#bag, #part, #index) { #body })
            }
            Search::Splits { bag, copies, whole, value, rest: left } => {
                let (bag, copies) = (self.read(bag), number(copies));
                let (found, body) = (self.bind_all(&[value, left], Holding::Owned), self.block(rest, selection));
                quote!(for (#(#found),*) in cx.splits(#bag, #copies, #whole) { #body })
            }
            Search::Segment(ref search) => self.segment(search, rest, selection),
            Search::Template { subject, ref parts, ref holes } => {
                let (subject, parts) = (self.read(subject), template(parts));
                let (holes, body) = (self.bind_all(holes, Self::FOUND), self.block(rest, selection));
                quote!(if let Some([#(#holes),*]) = cx.match_parts(#parts, #subject) { #body })
            }
        }
    }

    fn below(&self, below: Option<Local>) -> TokenStream {
        below.map_or_else(|| quote!(Slot::END), |slot| self.ident(slot).to_token_stream())
    }

    fn bind_found(&mut self, slot: Local, term: Local) -> TokenStream {
        let (slot, term) = (self.bind(slot, Holding::Borrowed), self.bind(term, Self::FOUND));
        quote!(#slot, #term)
    }

    /// A loop that holds another can run for long, so it checks the limits.
    fn loop_body(&mut self, steps: &[Step<'_>], selection: Option<&Selection<'_>>, leave: TokenStream) -> TokenStream {
        let check = steps_in(steps).any(Step::is_loop).then(|| quote!(if cx.check() { #leave; }));
        let body = self.block(steps, selection);
        quote!(#check #body)
    }

    /// A rule with an AC head: a search that only reads the term, and then a firing that may change it in place.
    pub fn selection(&mut self, selection: &Selection<'_>) -> TokenStream {
        let (module, operator) = (self.module, self.symbol.expect("only a procedure selects"));
        let term = self.ident(selection.term);
        let (rule, enough) =
            (|| module.clause(operator, selection.number), || module.enough(operator, selection.enough));
        let find = self.nested(|emitter| {
            let (whole, bag) = (emitter.read(selection.term), emitter.bind(selection.bag, Holding::Borrowed));
            let Some((slot, operand)) = selection.active else {
                let search = emitter.block(&selection.search, Some(selection));
                return match selection.propagates.then(rule) {
                    Some(rule) => quote!(cx.propagate_anew(&mut #term, #rule, |#bag, matches| { #search })),
                    None => quote!('search: { let #bag = #whole; #search None }),
                };
            };
            let leave = if selection.propagates { quote!(return) } else { quote!(break) };
            let (active, search) =
                (emitter.bind_found(slot, operand), emitter.loop_body(&selection.search, Some(selection), leave));
            if selection.propagates {
                let (rule, enough, search) = (rule(), enough(), quote!(|#bag, #active, matches| { #search }));
                let Some(derivation) = &selection.derives else {
                    let memory = Self::memory(selection);
                    return quote!(cx.propagate(&mut #term, #rule, #enough, #memory #search));
                };
                let values = emitter.bind_all(&selection.values, Holding::Borrowed);
                let add = emitter.addition(derivation);
                let add = quote!(|conjunction, [#(#values),*]| #add);
                return quote!(cx.derive((&mut #term, &mut origin), #rule, #enough, #add, #search));
            }
            let operands = if Self::resumes(selection) {
                Self::untried(&bag, &rule())
            } else {
                Self::method("scan", &quote!(#bag), Some(emitter.below(None)))
            };
            quote!('search: { let #bag = #whole; for (#active) in #operands { #search } None })
        });
        self.nested(|emitter| {
            let active = Self::progress(selection).map(|slot| emitter.bind(slot, Holding::Borrowed));
            let advance = active.as_ref().map(|active| {
                let (rule, enough) = (rule(), enough());
                quote!(cx.advance(&mut #term, #rule, #active, #enough);)
            });
            let slots = emitter.bind_all(&selection.slots, Holding::Borrowed);
            let values = emitter.bind_all(&selection.values, Holding::Owned);
            let found = if selection.propagates {
                quote!(([#(#slots),*], [#(#values),*]))
            } else {
                outcome(active, &slots, &values)
            };
            let firing = emitter.firing(&selection.firing);
            quote! {
                let found = #find;
                if let Some(#found) = found { #advance #firing }
            }
        })
    }

    /// The call that adds a derived fact to `conjunction`.
    fn addition(&self, Derivation { symbol, ranking, index, arguments, variables }: &Derivation) -> TokenStream {
        let (index, tag, places) = (self.module.index(*index), self.names.tag(*symbol), 0..arguments.len());
        let arguments = arguments.iter().map(|it| self.module.lent(it, &|variable| self.read(variables[&variable])));
        let Some(ranking) = *ranking else { return quote!(cx.add_fact(conjunction, #index, #tag, [#(#arguments),*])) };
        let parts: Vec<_> =
            places.map(|place| (place != ranking.place).then(|| format_ident!("part_{}", place + 1))).collect();
        let (names, keys) =
            (parts.iter().map(|part| part.clone().unwrap_or_else(|| ident("_"))), parts.iter().flatten());
        let (ranking, key) = (literals::ranking(ranking), quote!(|[#(#names),*]| Key::new(#index, [#(#keys),*])));
        quote!(cx.add_better_fact(conjunction, #tag, #ranking, #key, [#(#arguments),*]))
    }

    /// The slot up to which a rule has been tried when it fires, unless the runtime keeps track of that.
    fn progress(selection: &Selection<'_>) -> Option<Local> {
        selection.active.filter(|_| Self::resumes(selection) && !selection.propagates).map(|(slot, _)| slot)
    }

    pub fn hand_over(
        &mut self,
        slots: &[Local],
        choices: &[Choice],
        values: &[Value],
        to: &Selection<'_>,
    ) -> TokenStream {
        let (slots, choices) = (self.idents(slots), self.choices(choices));
        let values: Vec<TokenStream> = values.iter().map(|&value| self.take_or_copy(value)).collect();
        if to.propagates {
            return quote!(matches.add([#(#slots),*], #choices, [#(#values),*]););
        }
        let found = outcome(Self::progress(to).map(|slot| self.ident(slot)), &slots, &values);
        quote!(break 'search Some(#found);)
    }
}

/// The check of the limits, if these steps hold a loop.
pub fn check_before(steps: &[Step<'_>]) -> Option<TokenStream> {
    steps_in(steps).any(Step::is_loop).then(|| quote!(cx.check();))
}

/// What a search breaks with, or the pattern for that. An empty array would have nothing to infer its type from.
fn outcome(active: Option<Ident>, slots: &[Ident], values: &[impl ToTokens]) -> TokenStream {
    let slots = (!slots.is_empty()).then(|| quote!([#(#slots),*]));
    let values = (!values.is_empty()).then(|| quote!([#(#values),*]));
    match &[active.map(ToTokens::into_token_stream), slots, values].into_iter().flatten().collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        fields => quote!((#(#fields),*)),
    }
}
