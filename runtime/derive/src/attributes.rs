//! What `#[term(...)]` says.

use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Attribute, LitStr, Result, Token};

/// Each flag has the place where it was written.
#[derive(Default)]
pub struct Attributes {
    pub name: Option<LitStr>,
    pub transparent: Option<Span>,
    pub opaque: Option<Span>,
    pub annotation: Option<Span>,
}

impl Attributes {
    pub fn of(attributes: &[Attribute]) -> Result<Attributes> {
        let mut found = Attributes::default();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("term")) {
            attribute.parse_nested_meta(|meta| {
                let key = meta.path.get_ident().map(ToString::to_string).unwrap_or_default();
                let has_value = meta.input.peek(Token![=]);
                let is_repeated = match key.as_str() {
                    "name" if !has_value => return Err(meta.error("write `name = \"...\"`")),
                    "name" => found.name.replace(meta.value()?.parse()?).is_some(),
                    "transparent" | "opaque" | "annotation" if has_value => {
                        return Err(meta.error(format!("`{key}` takes no value")));
                    }
                    "transparent" => found.transparent.replace(meta.path.span()).is_some(),
                    "opaque" => found.opaque.replace(meta.path.span()).is_some(),
                    "annotation" => found.annotation.replace(meta.path.span()).is_some(),
                    _ => return Err(meta.error("expected `name = \"...\"`, `transparent`, `opaque` or `annotation`")),
                };
                if is_repeated { Err(meta.error(format!("`{key}` is given twice"))) } else { Ok(()) }
            })?;
        }
        Ok(found)
    }

    pub fn name_span(&self) -> Option<Span> {
        self.name.as_ref().map(LitStr::span)
    }
}

/// An error if an attribute was written there.
pub fn refuse(written: Option<Span>, message: &str) -> Result<()> {
    written.map_or(Ok(()), |span| Err(syn::Error::new(span, message)))
}
