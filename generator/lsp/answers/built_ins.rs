//! What hover and completion say of the names that the language gives a meaning.

use crate::check::{KIND_GUARDS, built_ins};
use crate::lsp::program::{Meaning, Role};
use crate::rules::{Arity, Functor};

#[derive(Clone, Copy)]
pub struct BuiltIn {
    pub name: &'static str,
    arity: usize,
    pub form: &'static str,
    pub doc: &'static str,
}

const fn entry(name: &'static str, arity: usize, form: &'static str, doc: &'static str) -> BuiltIn {
    BuiltIn { name, arity, form, doc }
}

const BUILT_INS: &[BuiltIn] = &[
    entry("$+", 2, "X $+ Y", "The sum of two integers or two floats."),
    entry("$-", 2, "X $- Y", "The difference of two integers or two floats."),
    entry("$-", 1, "$-X", "The negation of a number."),
    entry("$*", 2, "X $* Y", "The product of two integers or two floats."),
    entry("$/", 2, "X $/ Y", "The quotient of two floats, or of two integers, truncated. By zero it is an error."),
    entry("$mod", 2, "'$mod'(X, Y)", "The remainder of dividing two integers."),
    entry("$=", 2, "X $= Y", "Whether two terms are equal."),
    entry("$!=", 2, "X $!= Y", "Whether two terms differ."),
    entry("$<", 2, "X $< Y", "Whether `X` comes before `Y` in the standard order."),
    entry("$<=", 2, "X $<= Y", "Whether `X` comes before `Y` in the standard order, or equals it."),
    entry("$>", 2, "X $> Y", "Whether `X` comes after `Y` in the standard order."),
    entry("$>=", 2, "X $>= Y", "Whether `X` comes after `Y` in the standard order, or equals it."),
    entry("$/\\", 2, "P $/\\ Q", "And, of `true` and `false`."),
    entry("$\\/", 2, "P $\\/ Q", "Or, of `true` and `false`."),
    entry("$xor", 2, "P $xor Q", "Exclusive or, of `true` and `false`."),
    entry("$->", 2, "P $-> Q", "Whether `P` implies `Q`, of `true` and `false`."),
    entry("$<-", 2, "P $<- Q", "Whether `Q` implies `P`, of `true` and `false`."),
    entry("$<->", 2, "P $<-> Q", "Equivalence, of `true` and `false`."),
    entry("$not", 1, "$not P", "The opposite of `true` or `false`."),
    entry("compare", 2, "compare(X, Y)", "`(<)`, `(=)` or `(>)`, by the standard order."),
    entry("functor", 1, "functor(T)", "The name of `T`, as an atom."),
    entry("arity", 1, "arity(T)", "The number of arguments or operands of `T`."),
    entry("arg", 2, "arg(N, T)", "Argument `N` of `T`, counting from 1. `undefined` if there is none or `T` is AC."),
    entry("deconstruct", 1, "deconstruct(T)", "The list `[Name | Arguments]` of `T`."),
    entry(
        "construct",
        1,
        "construct([Name | Arguments])",
        "The normal form of the term of this name and these arguments.",
    ),
    entry("call", 2, "call(F, A, ...)", "The normal form of `F` with these arguments added. `F(A)` is short for it."),
    entry("throw", 1, "throw(T)", "Ends the goal with an error that shows `T`."),
    entry("$top_level", 2, "'$top_level'(T, C)", "Becomes `T`, and adds `C` to the outermost conjunction around it."),
    entry("$cc", 2, "'$cc'(C, T)", "Gives `T` the conjuncts of `C` as context, but not the reverse."),
    entry(":=", 2, "Pattern := T", "In a guard: the normal form of `T` matches, and binds the pattern's variables."),
    entry("term", 1, "term(X)", "In a guard: always holds, and holds `X` to one AC operand."),
    entry("var", 1, "var(X)", "In a guard: `X` is a variable."),
    entry("is_var", 1, "is_var(X)", "In a guard: `X` is a variable."),
    entry("nonvar", 1, "nonvar(X)", "In a guard: `X` is not a variable."),
    entry("is_int", 1, "is_int(X)", "In a guard: `X` is an integer."),
    entry("is_float", 1, "is_float(X)", "In a guard: `X` is a float."),
    entry("is_string", 1, "is_string(X)", "In a guard: `X` is a string."),
    entry("is_functor", 1, "is_functor(X)", "In a guard: `X` is an atom or compound."),
];

pub fn all() -> impl Iterator<Item = BuiltIn> {
    debug_assert!(built_ins().all(|functor| BUILT_INS.iter().any(|entry| entry.is(&functor))));
    debug_assert!(KIND_GUARDS.iter().all(|(name, _)| BUILT_INS.iter().any(|entry| entry.name == *name)));
    BUILT_INS.iter().copied()
}

pub fn find(meaning: &Meaning) -> Option<BuiltIn> {
    all().find(|entry| match meaning {
        Meaning::Symbol(functor, _) => entry.is(functor),
        _ => entry.meaning() == *meaning,
    })
}

impl BuiltIn {
    fn is_guard(self) -> bool {
        self.name == ":=" || KIND_GUARDS.iter().any(|(name, _)| *name == self.name)
    }

    fn is(self, functor: &Functor) -> bool {
        let has_arity = if self.name == "call" {
            functor.arity > Arity::Fixed(0)
        } else {
            functor.arity == Arity::Fixed(self.arity)
        };
        functor.name == self.name && has_arity && !self.is_guard()
    }

    pub fn meaning(self) -> Meaning {
        let name = self.name.to_owned();
        if self.is_guard() {
            Meaning::Guard(name)
        } else {
            Meaning::Symbol(Functor { name, arity: Arity::Fixed(self.arity) }, Role::Used)
        }
    }
}
