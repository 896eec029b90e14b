//! A guard is evaluated where it stands.

use super::ops::holding_of;
use super::{Emitter, firing};
use crate::emit::matching::Matching;
use crate::emit::scope::Terms;
use crate::plan::{Firing, Let, Local, Setting, Step};
use proc_macro2::TokenStream;
use quote::quote;

impl Matching for Emitter<'_, '_> {
    fn guard(&mut self, Let { local, op, setting }: &Let, _: &[Step<'_>]) -> TokenStream {
        let term = |(value, usage)| if self.plan.owns(usage) { self.take_or_copy(value) } else { self.read(value) };
        let terms: Vec<TokenStream> = op.uses().into_iter().map(term).collect();
        let mut value = self.op(op, &terms, None);
        if let Setting::Guard { beside } = *setting {
            value = quote!(cx.guard(|| #value));
            if let Some(beside) = beside.map(|beside| self.take_or_copy(beside.into())) {
                value = quote!(cx.within(#beside, || #value));
            }
        }
        self.define(*local, holding_of(op), &value)
    }

    fn firing(&mut self, firing: &Firing<'_>) -> TokenStream {
        self.unexpectedly_stuck(firing).unwrap_or_else(|| firing::commit(self, firing))
    }

    fn arguments(&self, subject: Local) -> TokenStream {
        let subject = self.read(subject);
        quote!(#subject.args())
    }
}
