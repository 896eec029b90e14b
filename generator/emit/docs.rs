//! The doc comment of a `call_f`.

use proc_macro2::TokenStream;
use quote::quote;

/// Longer quotations are cut.
const WIDEST_LINE: usize = 160;
const MOST_LINES_A_RULE: usize = 30;

/// Doc comments in which a program's text stays text: it starts no doc test, and holds no invisible character.
pub fn documentation(doc: Option<&str>, quoted: &[&str]) -> TokenStream {
    let visible = |line: &str| {
        let shown = |c: char| if c.is_ascii_graphic() { c.to_string() } else { c.escape_debug().to_string() };
        let cut = line.chars().nth(WIDEST_LINE).map(|_| " ...".to_owned());
        line.trim_end().replace('\t', "    ").chars().take(WIDEST_LINE).map(shown).chain(cut).collect::<String>()
    };
    let prose = |line: &str| {
        let words = line.split_whitespace().map(visible).collect::<Vec<_>>().join(" ");
        words.replace("```", "\\`\\`\\`").replace("~~~", "\\~\\~\\~")
    };
    let mut lines: Vec<String> =
        doc.into_iter().flat_map(|doc| doc.lines().map(prose).chain([String::new()])).collect();
    let rules: Vec<String> = quoted.iter().flat_map(|rule| rule.lines().take(MOST_LINES_A_RULE)).map(visible).collect();
    let longest_run = rules.iter().flat_map(|line| line.split(|c| c != '`')).map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    lines.extend([format!("{fence}text")].into_iter().chain(rules).chain([fence]));
    let lines = lines.iter().map(|line| if line.is_empty() { String::new() } else { format!(" {line}") });
    quote!(#(#[doc = #lines])*)
}
