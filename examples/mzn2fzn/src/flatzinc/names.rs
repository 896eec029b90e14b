//! The model's names, as FlatZinc allows them. It has no quotes, and keywords of its own.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::LazyLock;

static KEYWORDS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
    let words = "annotation any array bool case constraint default else elseif endif enum false float function \
        if include int let maximize minimize of output par predicate record satisfy set show show_cond solve string \
        test then true tuple type var variant_record where";
    words.split_whitespace().collect()
});

/// The name itself if FlatZinc allows it, and otherwise one like it.
pub fn allowed(name: &str) -> Cow<'_, str> {
    let is_foreign = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    let name = if name.contains(is_foreign) { name.replace(is_foreign, "_").into() } else { Cow::from(name) };
    if !name.trim_start_matches('_').starts_with(|c: char| c.is_ascii_alphabetic()) {
        format!("x{name}").into()
    } else if KEYWORDS.contains(&*name) {
        format!("{name}_").into()
    } else {
        name
    }
}

/// A different allowed name for each. Those that are allowed already stay.
pub fn distinct(names: &[&str]) -> Vec<String> {
    let mut taken: HashSet<Cow<str>> = names.iter().map(|&name| name.into()).collect();
    let mut clashes = 1;
    let rename = |&name: &&str| {
        let stem = allowed(name);
        let mut chosen = stem.to_string();
        while chosen != name && !taken.insert(chosen.clone().into()) {
            clashes += 1;
            chosen = format!("{stem}_{clashes}");
        }
        chosen
    };
    names.iter().map(rename).collect()
}
