//! Array and set literals, and comprehensions.

use cadmium_runtime::Term;

use super::cursor::{Parsed, Parser};
use super::tree::{apply, array, name, node};
use crate::source::Place;

impl Parser<'_> {
    /// A literal or comprehension, from its opening bracket on.
    pub fn collection(&mut self, close: &str) -> Parsed<Term> {
        self.advance();
        let mut elements = Vec::new();
        if !self.eat(close) {
            let first = self.expression()?;
            if self.eat("|") {
                return Ok(node("comprehension", [self.generators(close)?, first]));
            }
            if !self.eat(",") && self.symbol(0) != close {
                return self.expected(&format!("`,` or `{close}`"));
            }
            elements.push(first);
            elements.append(&mut self.separated(close, Self::expression)?);
        }
        Ok(array(elements))
    }

    pub fn generators(&mut self, close: &str) -> Parsed<Term> {
        let generators = self.separated(close, Self::generator)?;
        Ok(Term::list(generators.into_iter().flatten().flatten()))
    }

    /// A generator, and its `where` if it has one.
    fn generator(&mut self) -> Parsed<[Option<Term>; 2]> {
        let mut names = vec![self.bound_name()?];
        let generator = if self.eat("=") {
            node("be", [names.remove(0), self.expression()?])
        } else {
            while self.eat(",") {
                names.push(self.bound_name()?);
            }
            self.expect("in")?;
            let place = self.place();
            node("each", [Term::list(names), self.expression()?, place.into()])
        };
        let place = self.place();
        let filter = if self.eat("where") { Some(node("where", [self.expression()?, place.into()])) } else { None };
        Ok([Some(generator), filter])
    }

    fn bound_name(&mut self) -> Parsed<Term> {
        Ok(name(if self.eat("_") { "_" } else { self.name()? }))
    }

    /// `[| a, b | c, d |]`, or in three dimensions `[| |a, b | c, d|, |e, f | g, h| |]`.
    pub fn matrix(&mut self) -> Parsed<Term> {
        let place = self.advance().place;
        let mut cells = Vec::new();
        if self.symbol(0) != "|" {
            let shape = self.rows(&mut cells)?;
            self.expect("|]")?;
            return Ok(shaped("array2d", &shape, cells, place));
        }
        let mut shapes = Vec::new();
        while self.eat("|") {
            shapes.push(self.rows(&mut cells)?);
            if shapes.last() != shapes.first() {
                return self.fault("the layers of an array must have the same shape".into());
            }
            self.eat(",");
        }
        self.expect("|]")?;
        Ok(shaped("array3d", &[shapes.len(), shapes[0][0], shapes[0][1]], cells, place))
    }

    /// Reads rows up to a bar that no element follows, and returns their number and length.
    fn rows(&mut self, cells: &mut Vec<Term>) -> Parsed<[usize; 2]> {
        let (mut rows, mut columns) = (0, 0);
        while !matches!(self.symbol(0), "|]" | ",") {
            let start = cells.len();
            loop {
                cells.push(self.expression()?);
                if !self.eat(",") || matches!(self.symbol(0), "|" | "|]") {
                    break;
                }
            }
            if rows > 0 && cells.len() - start != columns {
                return self.fault("the rows of an array must have the same length".into());
            }
            (rows, columns) = (rows + 1, cells.len() - start);
            if self.symbol(0) != "|]" {
                self.expect("|")?;
            }
        }
        Ok([rows, columns])
    }
}

fn shaped(function: &str, shape: &[usize], cells: Vec<Term>, place: Place) -> Term {
    let index_set = |&size: &usize| apply("..", [1.into(), (size as i64).into()], place);
    apply(function, shape.iter().map(index_set).chain([array(cells)]), place)
}
