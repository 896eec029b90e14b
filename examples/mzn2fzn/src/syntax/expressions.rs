//! Expressions: operators, calls, `if` and `let`.

use cadmium_runtime::Term;

use super::cursor::{Parsed, Parser};
use super::lexer::{Kind, Token, unescape};
use super::tree::{apply, as_integer, literal, name, node};
use crate::source::{Fault, Place};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Any,
    Equivalence,
    Implication,
    Disjunction,
    Conjunction,
    Comparison,
    Membership,
    SetOperation,
    Range,
    Sum,
    Product,
    Power,
    Prefix,
    Concatenation,
    Default,
    Backquoted,
}

fn infix_level(symbol: &str) -> Option<Level> {
    Some(match symbol {
        "<->" => Level::Equivalence,
        "->" | "<-" => Level::Implication,
        "\\/" | "xor" => Level::Disjunction,
        "/\\" => Level::Conjunction,
        "=" | "!=" | "<" | "<=" | ">" | ">=" => Level::Comparison,
        "in" | "subset" | "superset" => Level::Membership,
        "union" | "diff" | "symdiff" | "intersect" => Level::SetOperation,
        ".." | "..<" | "<.." | "<..<" => Level::Range,
        "+" | "-" => Level::Sum,
        "*" | "/" | "div" | "mod" => Level::Product,
        "^" => Level::Power,
        "++" => Level::Concatenation,
        "default" => Level::Default,
        "`" => Level::Backquoted,
        _ => return None,
    })
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Term> {
        self.tighter_than(Level::Any)
    }

    /// An expression whose operators all bind more tightly than `floor`.
    pub fn tighter_than(&mut self, floor: Level) -> Parsed<Term> {
        let mut left = self.nested(Self::prefixed)?;
        while let Some(level) = infix_level(self.symbol(0)).filter(|&level| level > floor) {
            let Token { text: mut operator, place, .. } = self.advance();
            if level == Level::Backquoted {
                operator = self.name()?;
                self.expect("`")?;
            }
            let open_range = operator == ".." && matches!(self.symbol(0), "," | "]");
            let right = if open_range { literal(Term::atom("infinity")) } else { self.tighter_than(level)? };
            left = match level {
                Level::Range => range(operator, left, right, place),
                _ => apply(operator, [left, right], place),
            };
            let chains = !matches!(level, Level::Comparison | Level::Membership | Level::Range);
            if !chains && infix_level(self.symbol(0)) == Some(level) {
                return self
                    .fault(format!("syntax error: `{}` cannot follow `{operator}` without brackets", self.symbol(0)));
            }
        }
        Ok(left)
    }

    fn prefixed(&mut self) -> Parsed<Term> {
        if let "-" | "+" | "not" = self.symbol(0) {
            let Token { text, place, .. } = self.advance();
            let operand = self.tighter_than(Level::Prefix)?;
            return Ok(match as_integer(&operand) {
                Some(value) if text == "-" => Term::from(-value),
                _ => apply(text, [operand], place),
            });
        }
        let term = self.subscripted()?;
        // Other annotations on expressions are hints that make no difference to a decomposition.
        let is_domain = |note: &Term| {
            note.arguments().next().is_some_and(|first| matches!(first.name(), Some("domain" | "domain_propagation")))
        };
        let place = self.place();
        Ok(if self.annotations()?.iter().any(is_domain) { apply("::domain", [term], place) } else { term })
    }

    pub fn annotations(&mut self) -> Parsed<Vec<Term>> {
        let mut annotations = Vec::new();
        while self.eat("::") {
            annotations.push(self.nested(Self::subscripted)?);
        }
        Ok(annotations)
    }

    pub fn subscripted(&mut self) -> Parsed<Term> {
        let mut term = self.primary()?;
        while self.symbol(0) == "[" {
            let place = self.advance().place;
            term = node("subscript", [term, Term::list(self.separated("]", Self::index)?), place.into()]);
        }
        Ok(term)
    }

    fn index(&mut self) -> Parsed<Term> {
        let place = self.place();
        if !self.eat("..") {
            return self.expression();
        }
        if let "," | "]" = self.symbol(0) {
            return Ok(literal(Term::atom("whole")));
        }
        Ok(apply("..", [apply("-", [literal(Term::atom("infinity"))], place), self.expression()?], place))
    }

    fn primary(&mut self) -> Parsed<Term> {
        let token = self.peek();
        match (token.kind, token.text) {
            (Kind::Integer | Kind::Float, _) => number(self.advance()),
            (Kind::String | Kind::StringPiece, _) => self.string(),
            (Kind::Name, _) if self.symbol(1) == "(" => self.call(),
            (Kind::Name, _) => Ok(node("id", [name(self.advance().text), token.place.into()])),
            (Kind::Symbol, "true" | "false" | "infinity") => Ok(literal(Term::atom(self.advance().text))),
            (Kind::Symbol, "_") => {
                self.advance();
                Ok(Term::atom("anonymous"))
            }
            (Kind::Symbol, "(") => self.bracketed(),
            (Kind::Symbol, "[") => self.collection("]"),
            (Kind::Symbol, "{") => Ok(apply("{}", [self.collection("}")?], token.place)),
            (Kind::Symbol, "[|") => self.matrix(),
            (Kind::Symbol, "if") => self.conditional(),
            (Kind::Symbol, "let") => self.let_in(),
            (Kind::Symbol, "<>") => self.unsupported("option types"),
            _ => self.expected("an expression"),
        }
    }

    fn bracketed(&mut self) -> Parsed<Term> {
        self.expect("(")?;
        let term = self.expression()?;
        self.expect(")")?;
        Ok(term)
    }

    pub fn string(&mut self) -> Parsed<Term> {
        let place = self.place();
        let mut pieces = Vec::new();
        loop {
            let Token { kind: kind @ (Kind::String | Kind::StringPiece), text, .. } = self.peek() else {
                return self.expected("`)`");
            };
            self.advance();
            pieces.push(literal(unescape(text).as_str().into()));
            if kind == Kind::String {
                break;
            }
            pieces.push(self.expression()?);
        }
        Ok(if pieces.len() == 1 {
            pieces.remove(0)
        } else {
            apply("concat", [node("list", [Term::list(pieces)])], place)
        })
    }

    fn call(&mut self) -> Parsed<Term> {
        let Token { text, place, .. } = self.advance();
        let generates = self.at_generator_call();
        self.expect("(")?;
        if !generates {
            return Ok(apply(text, self.separated(")", Self::expression)?, place));
        }
        let generators = self.generators(")")?;
        Ok(apply(text, [node("comprehension", [generators, self.bracketed()?])], place))
    }

    /// `f(i in S)` is a plain call, unless a second pair of brackets follows.
    fn at_generator_call(&self) -> bool {
        if !matches!(self.symbol(2), "," | "in" | "=") {
            return false;
        }
        let (mut symbols, mut depth) = (self.remaining().map(Token::symbol), 0);
        while let Some(symbol) = symbols.next() {
            match symbol {
                "(" => depth += 1,
                ")" if depth == 1 => return symbols.next() == Some("("),
                ")" => depth -= 1,
                _ => {}
            }
        }
        false
    }

    fn conditional(&mut self) -> Parsed<Term> {
        let mut branches: Vec<(Term, Term, Place)> = Vec::new();
        while self.eat(if branches.is_empty() { "if" } else { "elseif" }) {
            let place = self.place();
            let test = self.expression()?;
            self.expect("then")?;
            branches.push((test, self.expression()?, place));
        }
        let otherwise = if self.eat("else") { self.expression()? } else { literal(Term::atom("true")) };
        self.expect("endif")?;
        Ok(branches
            .into_iter()
            .rfold(otherwise, |rest, (test, then, place)| node("if", [test, then, rest, place.into()])))
    }

    fn let_in(&mut self) -> Parsed<Term> {
        self.expect("let")?;
        self.expect("{")?;
        let mut items = Vec::new();
        while !self.eat("}") {
            items.push(if self.symbol(0) == "constraint" { self.constraint()? } else { self.declaration()? });
            if !self.eat(",") && !self.eat(";") && self.symbol(0) != "}" {
                return self.expected("`;` or `}`");
            }
        }
        self.expect("in")?;
        Ok(node("let", [Term::list(items), self.expression()?]))
    }
}

/// A `<` at either end of the operator leaves that bound out.
fn range(operator: &str, low: Term, high: Term, place: Place) -> Term {
    let bound = |bound, excluded, inwards| if excluded { apply(inwards, [bound, 1.into()], place) } else { bound };
    apply("..", [bound(low, operator.starts_with('<'), "+"), bound(high, operator.ends_with('<'), "-")], place)
}

fn number(Token { kind, text, place }: Token) -> Parsed<Term> {
    let integer = |digits, radix| i64::from_str_radix(digits, radix).ok().map(Term::from);
    let value = match text.split_at_checked(2) {
        _ if kind == Kind::Float => text.parse::<f64>().ok().and_then(|value| value.try_into().ok()).map(literal),
        Some(("0x", digits)) => integer(digits, 16),
        Some(("0o", digits)) => integer(digits, 8),
        _ => integer(text, 10),
    };
    value.ok_or_else(|| Fault { place, message: format!("`{text}` is not a number of 64 bits") })
}
