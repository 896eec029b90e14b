//! What a name means to the language. A test compares this with the runtime, which a macro cannot depend on.

use heck::ToSnakeCase;
use syn::Ident;
use syn::ext::IdentExt;

pub fn snake_case(name: &Ident) -> String {
    name.unraw().to_string().to_snake_case()
}

/// Whether it is AC in every program.
pub fn is_ac(name: &str) -> bool {
    matches!(name, "+" | "*" | "/\\" | "\\/") || name.starts_with(['&', '~'])
}

pub fn is_built_in(name: &str, arity: usize) -> bool {
    let names = match arity {
        1 => "$- $not functor arity deconstruct construct throw",
        2 => "$+ $- $* $/ $mod $= $!= $< $<= $> $>= $/\\ $\\/ $xor $-> $<- $<-> compare arg $top_level",
        _ => "",
    };
    arity > 0 && matches!(name, "call" | "::" | "$::") || names.split_whitespace().any(|built_in| built_in == name)
}

#[cfg(test)]
mod tests {
    use cadmium_runtime::__private::tag;

    #[test]
    fn the_runtime_agrees() {
        let operators = tag::KNOWN_AC.iter().map(|known| known.0).filter(|&name| name != "::");
        for name in tag::KNOWN.iter().map(|known| known.0).chain(operators).chain(["call", "&max", "~", "f"]) {
            assert_eq!(super::is_ac(name), cadmium_runtime::syntax::is_ac(name), "{name}");
            for arity in 0..4 {
                assert_eq!(super::is_built_in(name, arity), tag::is_builtin(name, arity), "{name}/{arity}");
            }
        }
    }
}
