//! The bundled modules. What Cadmium cannot do itself, they take from the runtime's `library`.
//!
//! A helper's name starts with `$` and has a full stop in it, so that it never meets one of a program's.

const MODULES: &[(&str, &str)] = &[
    ("io", include_str!("io.cd")),
    ("list", include_str!("list.cd")),
    ("map", include_str!("map.cd")),
    ("math", include_str!("math.cd")),
    ("mutable", include_str!("mutable.cd")),
    ("string", include_str!("string.cd")),
];

/// The text of a bundled module.
pub fn source(name: &str) -> Option<&'static str> {
    MODULES.iter().find(|(module, _)| *module == name).map(|(_, text)| *text)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|(name, _)| *name)
}
