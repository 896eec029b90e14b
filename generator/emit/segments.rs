//! The searches for segments of lists.

use super::Backend;
use super::literals::{number, optional};
use super::matching::choose;
use super::scope::{Emitter, Holding, Terms};
use super::search::{Searches, check_before};
use crate::plan::{Local, Pass, Search, SegmentSearch, Selection, Sift, Step, Window, steps_in};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl<F> Emitter<'_, '_, F>
where
    Self: Backend,
{
    /// `steps` run for each result.
    pub fn segment(
        &mut self,
        search: &SegmentSearch,
        steps: &[Step<'_>],
        selection: Option<&Selection<'_>>,
    ) -> TokenStream {
        match *search {
            SegmentSearch::Cuts { list, among, cut, rest } => {
                let (list, cut, rest) =
                    (self.read(list), self.bind(cut, Holding::Borrowed), self.bind(rest, Self::FOUND));
                let (check, body) = (check_before(steps), self.block(steps, selection));
                let Some(Window { pass, number: window }) = among else {
                    return quote!(for (#cut, #rest) in cx.cuts(#list) { #check #body });
                };
                let (state, sift, window) = (self.ident(pass.state), self.ident(pass.sift), number(window));
                quote!(while let Some((#cut, #rest)) = #state.next_cut(#window, #sift) { #check #body })
            }
            SegmentSearch::After { list, known, cut, rest } => {
                let (list, known, cut) = (self.read(list), self.read(known), optional(cut.map(|cut| self.ident(cut))));
                let (rest, body) = (self.bind(rest, Self::FOUND), self.block(steps, selection));
                quote!(if let Some(#rest) = cx.after(#list, #known, #cut) { #body })
            }
            // The segments that it was for have turned out to be bound.
            SegmentSearch::Pass { pass, .. } if !steps_in(steps).any(|step| uses(step, pass)) => {
                self.block(steps, selection)
            }
            SegmentSearch::Pass { list, pass: Pass { state, sift }, windows, cut, rest, ref sifts } => {
                let (list, windows) = (self.read(list), number(windows));
                let [state, sift] = [state, sift].map(|local| self.bind(local, Holding::Borrowed));
                let function = self.nested(|emitter| {
                    let [cut, rest] = [cut, rest].map(|local| emitter.bind(local, Holding::Borrowed));
                    let body = emitter.sifts(sifts, &|window| quote!(#state.fits(#window, #cut, #rest);));
                    quote!(fn #sift<'l>(#state: &mut Windows<'l, #windows>, #cut: Cut, #rest: Ref<'l>) { #body })
                });
                let body = self.block(steps, selection);
                quote!(#[inline(always)] #function let mut #state = Windows::of(#list); #body)
            }
        }
    }

    fn sifts(&mut self, sifts: &[Sift], fits: &dyn Fn(proc_macro2::Literal) -> TokenStream) -> TokenStream {
        let sift = |sift: &Sift| match sift {
            Sift::Fits(window) => fits(number(*window)),
            Sift::Switch(subject, arms) => {
                let tested = self.switched(*subject, &arms[0].0);
                let arm = |(case, arguments, sifts): &(_, Vec<Local>, Vec<Sift>)| {
                    self.nested(|emitter| {
                        let (bind, body) = (emitter.bind_arguments(*subject, arguments), emitter.sifts(sifts, fits));
                        (emitter.key_of(case), quote!(#bind #body))
                    })
                };
                choose(&tested, arms.iter().map(arm))
            }
        };
        sifts.iter().map(sift).collect()
    }
}

fn uses(step: &Step<'_>, pass: Pass) -> bool {
    matches!(step, Step::Each(Search::Segment(SegmentSearch::Cuts { among: Some(window), .. })) if window.pass.state == pass.state)
}

impl<F> Emitter<'_, '_, F> {
    /// The items of the first term before a cut: as a list, or in front of a second term.
    pub fn cut_items(&self, cut: Local, terms: &[TokenStream]) -> TokenStream {
        let cut: Ident = self.ident(cut);
        match terms {
            [list, rest] => quote!(cx.splice(#list, #cut, #rest)),
            _ => quote!(cx.segment(#(#terms)*, #cut)),
        }
    }
}
