//! Items and types.

use cadmium_runtime::Term;

use super::cursor::{Parsed, Parser};
use super::expressions::Level;
use super::lexer::{Kind, Token, unescape};
use super::tree::{literal, name, node};
use crate::source::Place;

pub struct Include {
    pub file: String,
    pub place: Place,
}

impl Parser<'_> {
    /// Adds the items of a text to `items`, and returns the files that it includes.
    pub fn model(&mut self, items: &mut Vec<Term>) -> Parsed<Vec<Include>> {
        let mut includes = Vec::new();
        while self.peek().kind != Kind::End {
            match self.symbol(0) {
                ";" => {}
                "include" => includes.push(self.include()?),
                "output" => self.skip_output()?,
                _ => items.push(self.item()?),
            }
            if self.peek().kind != Kind::End {
                self.expect(";")?;
            }
        }
        Ok(includes)
    }

    fn include(&mut self) -> Parsed<Include> {
        self.expect("include")?;
        let Token { kind: Kind::String, text, place } = self.peek() else { return self.expected("a file name") };
        self.advance();
        Ok(Include { file: unescape(text), place })
    }

    fn skip_output(&mut self) -> Parsed<()> {
        self.expect("output")?;
        // The name of a section, which the opening bracket must not be taken to subscript.
        if self.eat("::") {
            self.advance();
        }
        self.expression().map(drop)
    }

    fn item(&mut self) -> Parsed<Term> {
        let place = self.place();
        match self.symbol(0) {
            "constraint" => self.constraint(),
            "solve" => self.solve(),
            "enum" => self.unsupported("enums"),
            "type" => self.unsupported("type synonyms"),
            "predicate" | "test" => {
                let inst = if self.advance().text == "test" { "par" } else { "var" };
                self.function(scalar(inst, "bool"))
            }
            "function" => {
                self.advance();
                let result = self.type_inst()?;
                self.expect(":")?;
                self.function(result)
            }
            "annotation" => {
                self.advance();
                self.annotation_declaration()
            }
            _ if self.peek().kind == Kind::Name && self.symbol(1) == "=" => {
                let assigned = name(self.name()?);
                self.expect("=")?;
                Ok(node("assignment", [assigned, self.expression()?, place.into()]))
            }
            _ => {
                let declared = self.type_inst()?;
                self.expect(":")?;
                if self.symbol(1) == "(" { self.function(declared) } else { self.named(declared) }
            }
        }
    }

    pub fn constraint(&mut self) -> Parsed<Term> {
        let place = self.advance().place;
        if self.eat("::") {
            self.string()?;
        }
        Ok(node("constraint", [self.expression()?, place.into()]))
    }

    fn solve(&mut self) -> Parsed<Term> {
        let place = self.advance().place;
        let annotations = Term::list(self.annotations()?);
        let aim @ ("satisfy" | "minimize" | "maximize") = self.symbol(0) else {
            return self.expected("`satisfy`, `minimize` or `maximize`");
        };
        self.advance();
        let objective = if aim == "satisfy" { 0.into() } else { self.expression()? };
        Ok(node("solve", [Term::atom(aim), objective, annotations, place.into()]))
    }

    fn annotation_declaration(&mut self) -> Parsed<Term> {
        if self.symbol(1) != ";" {
            return self.function(scalar("par", "ann"));
        }
        let place = self.place();
        let declared = name(self.name()?);
        let value = literal(node("annotation", [declared.clone(), Term::list([])]));
        Ok(node("declaration", [declared, scalar("par", "ann"), value, Term::list([]), place.into()]))
    }

    fn function(&mut self, result: Term) -> Parsed<Term> {
        let place = self.place();
        let declared = name(self.name()?);
        let parameters = if self.eat("(") { self.separated(")", Self::parameter)? } else { Vec::new() };
        let notes = self.notes()?;
        Ok(node("function", [declared, Term::list(parameters), result, self.definition()?, notes, place.into()]))
    }

    fn parameter(&mut self) -> Parsed<Term> {
        let place = self.place();
        let declared = self.type_inst()?;
        let named = name(if self.eat(":") { self.name()? } else { "_" });
        Ok(node("declaration", [named, declared, Term::atom("none"), self.notes()?, place.into()]))
    }

    pub fn declaration(&mut self) -> Parsed<Term> {
        let declared = self.type_inst()?;
        self.expect(":")?;
        self.named(declared)
    }

    fn named(&mut self, declared: Term) -> Parsed<Term> {
        let place = self.place();
        let named = name(self.name()?);
        let notes = self.notes()?;
        Ok(node("declaration", [named, declared, self.definition()?, notes, place.into()]))
    }

    fn definition(&mut self) -> Parsed<Term> {
        if self.eat("=") { self.expression() } else { Ok(Term::atom("none")) }
    }

    /// The names of the annotations on a declaration.
    fn notes(&mut self) -> Parsed<Term> {
        let mut notes = Vec::new();
        while self.eat("::") {
            notes.push(name(self.peek().text));
            if !self.eat("output") {
                self.subscripted()?;
            }
        }
        Ok(Term::list(notes))
    }

    /// `type(Dims, Inst, Base, Domain)`. Whatever the text leaves open is `any`.
    fn type_inst(&mut self) -> Parsed<Term> {
        let dims = self.dimensions()?;
        let inst = if let "var" | "par" | "any" = self.symbol(0) { self.advance().text } else { "par" };
        match self.symbol(0) {
            "opt" => return self.unsupported("option types"),
            "tuple" | "record" => return self.unsupported("tuples and records"),
            _ => {}
        }
        let is_set = self.eat("set");
        if is_set {
            self.expect("of")?;
        }
        let (base, domain) = if self.symbol(0) == ":" && inst == "any" { ("any", any()) } else { self.base_type()? };
        Ok(node("type", [dims, Term::atom(inst), Term::atom(if is_set { "set" } else { base }), domain]))
    }

    fn dimensions(&mut self) -> Parsed<Term> {
        let dims = if self.eat("list") {
            Term::list([any()])
        } else if self.eat("array") {
            self.expect("[")?;
            let polymorphic = self.peek().kind == Kind::TypeVariable && !self.peek().text.starts_with("$$");
            let dims = self.separated("]", |parser| Ok(if parser.eat("_") { any() } else { parser.base_type()?.1 }))?;
            if polymorphic && dims.len() == 1 { any() } else { Term::list(dims) }
        } else {
            return Ok(Term::list([]));
        };
        self.expect("of")?;
        Ok(dims)
    }

    fn base_type(&mut self) -> Parsed<(&str, Term)> {
        if let "int" | "bool" | "float" | "string" | "ann" = self.symbol(0) {
            Ok((self.advance().text, any()))
        } else if self.peek().kind == Kind::TypeVariable {
            Ok((if self.advance().text.starts_with("$$") { "int" } else { "any" }, any()))
        } else {
            Ok(("int", self.tighter_than(Level::Membership)?))
        }
    }
}

fn any() -> Term {
    Term::atom("any")
}

fn scalar(inst: &str, base: &str) -> Term {
    node("type", [Term::list([]), Term::atom(inst), Term::atom(base), any()])
}
