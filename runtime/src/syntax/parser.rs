//! Tokens to nodes: precedence climbing, with a stack of its own in place of recursion.

use std::borrow::Cow;
use std::cmp::Reverse;

use num_bigint::BigInt;

use super::escapes::unquote;
use super::lexer::{Lexer, Token, TokenKind, radix};
use super::{BACK_QUOTED, CONS, Cause, Error, Fixity, NIL, OPTIONAL, Operators, SEGMENT, Span, infix};
use crate::huge;
use crate::limits::{Reservation, poll};

/// One term as written: AC terms are not flattened and `::` is an ordinary operator.
#[derive(Debug, Clone, PartialEq)]
pub struct Clause<'a> {
    /// The `name` of `name @ Rule`. Only [`Reader::of_program`] looks for one.
    pub name: Option<(Cow<'a, str>, Span)>,
    /// In postorder: the arguments of a functor come before it, and the last node is the whole term.
    pub nodes: Vec<Node<'a>>,
    /// The span of each node that is a segment `Xs...` or an optional operand `?A`, and so is no compound, although it
    /// has the form of one. Only [`Reader::of_program`] looks for them.
    pub marked: Vec<Span>,
    /// From the first token to the full stop.
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Node<'a> {
    pub kind: NodeKind<'a>,
    /// The whole subterm, without any brackets around it.
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub enum NodeKind<'a> {
    Int(i64),
    /// One that does not fit `Int`.
    BigInt(Box<BigInt>),
    Float(f64),
    String(Cow<'a, str>),
    Variable(Cow<'a, str>),
    /// A name and an arity. Lists are `'[|]'/2` and `[]`, and `F(X)` is `call(F, X)`.
    Functor(Cow<'a, str>, u32),
}

/// Reads a text that holds one term, with or without a full stop.
pub fn read_term(text: &str) -> Result<Vec<Node<'_>>, Error> {
    Reader::new(text).only_term()
}

/// The clauses of a text. After an error, reading resumes behind that clause's full stop.
#[derive(Debug)]
pub struct Reader<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    operators: Cow<'a, Operators>,
    /// The first token that has not been taken.
    token: Token,
    /// The last one that has.
    taken: Span,
    reads_rules: bool,
    last_stop_is_optional: bool,
    too_long: bool,
    nodes: Vec<Node<'a>>,
    marked: Vec<Span>,
    unfinished: Vec<Unfinished<'a>>,
    /// The variable of each ``X `F` Y``, which belongs before the nodes of `X`, at this index.
    late_nodes: Vec<(usize, Node<'a>)>,
}

/// A term that waits for its next operand.
#[derive(Debug)]
struct Unfinished<'a> {
    form: Form<'a>,
    start: Start,
    /// Whether the nearest bracket is a list's, so that `|` starts its tail.
    in_list: bool,
}

/// Where a term starts, in the text and among the nodes.
#[derive(Debug, Clone, Copy)]
struct Start {
    span: Span,
    node: u32,
}

#[derive(Debug)]
enum Form<'a> {
    Operator { name: Cow<'a, str>, arity: u32, limit: u16 },
    Arguments { name: Cow<'a, str>, arity: u32, opened: Span },
    Brackets,
    List { items: u32, has_tail: bool },
}

/// What the parser looks for next.
enum Next {
    Operand,
    /// An operator or a closing bracket, after the operand that starts there.
    Operator(Start),
    FullStop,
}

impl<'a> Iterator for Reader<'a> {
    type Item = Result<Clause<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if std::mem::take(&mut self.too_long) {
            return Some(Err(Error { span: Span::default(), cause: Cause::TooLong }));
        }
        let first = self.token;
        (first.kind != TokenKind::End).then(|| {
            self.clause().map_err(|Error { span, cause }| {
                self.skip_clause();
                let is_declaration = self.reads_rules && !self.is_applied(first);
                Error { span, cause: if is_declaration { cause.in_clause_after(self.text_of(first)) } else { cause } }
            })
        })
    }
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        let too_long = text.len() > Span::LONGEST_TEXT;
        let mut lexer = Lexer::new(if too_long { "" } else { text });
        Reader {
            text,
            token: lexer.next_token(),
            lexer,
            taken: Span::default(),
            operators: Operators::FIXED,
            reads_rules: false,
            last_stop_is_optional: false,
            too_long,
            nodes: Vec::new(),
            marked: Vec::new(),
            unfinished: Vec::new(),
            late_nodes: Vec::new(),
        }
    }

    /// A reader for which `name @` names the whole clause, although `@` binds tightly, and which knows segments and
    /// optional operands.
    pub fn of_program(text: &'a str) -> Self {
        Reader { reads_rules: true, ..Reader::new(text) }
    }

    pub fn with_operators(self, operators: &'a Operators) -> Self {
        Reader { operators: Cow::Borrowed(operators), ..self }
    }

    /// The table for the clauses that are still to be read.
    pub fn operators_mut(&mut self) -> &mut Operators {
        self.operators.to_mut()
    }

    /// As [`read_term`].
    pub fn only_term(self) -> Result<Vec<Node<'a>>, Error> {
        let mut reader = self.with_optional_last_stop();
        let clause = reader.next().unwrap_or_else(|| Err(reader.unexpected(Cause::ExpectedTerm)))?;
        match reader.token.kind {
            TokenKind::End => Ok(clause.nodes),
            _ => Err(reader.unexpected(Cause::ExpectedEnd)),
        }
    }

    /// Lets the end of the text stand for a full stop.
    pub fn with_optional_last_stop(self) -> Self {
        Reader { last_stop_is_optional: true, ..self }
    }

    fn clause(&mut self) -> Result<Clause<'a>, Error> {
        let first = self.token.span;
        let name = if self.reads_rules { self.clause_name()? } else { None };
        let (mut next, mut reservation) = (Next::Operand, Reservation::default());
        loop {
            // Text is read within the limits of the goal that it is for, if there is one.
            if poll() {
                return Err(self.unexpected(Cause::ExpectedTerm));
            }
            reservation.grow_to(
                self.nodes.capacity() * size_of::<Node>() + self.unfinished.capacity() * size_of::<Unfinished>(),
            );
            next = match next {
                Next::Operand => self.operand()?,
                Next::Operator(left) => self.after_operand(left)?,
                Next::FullStop => break,
            };
        }
        let may_end = self.last_stop_is_optional && self.token.kind == TokenKind::End;
        if !may_end && !self.take_if(TokenKind::FullStop) {
            return Err(self.not_an_operator(Cause::ExpectedFullStop));
        }
        Ok(Clause {
            name,
            nodes: self.take_nodes(),
            marked: std::mem::take(&mut self.marked),
            span: first.to(self.taken),
        })
    }

    fn clause_name(&mut self) -> Result<Option<(Cow<'a, str>, Span)>, Error> {
        let is_name = matches!(self.token.kind, TokenKind::Word | TokenKind::Quoted);
        if !is_name || self.text_of(self.lexer.clone().next_token()) != "@" {
            return Ok(None);
        }
        let (token, _at) = (self.take(), self.take());
        Ok(Some((self.name_of(token)?, token.span)))
    }

    fn skip_clause(&mut self) {
        self.nodes.clear();
        self.marked.clear();
        self.unfinished.clear();
        self.late_nodes.clear();
        while !matches!(self.take().kind, TokenKind::FullStop | TokenKind::End) {}
    }

    fn take_nodes(&mut self) -> Vec<Node<'a>> {
        let nodes = std::mem::take(&mut self.nodes);
        if self.late_nodes.is_empty() {
            return nodes;
        }
        // Of two that belong at one index, the later one is the outer and so comes first.
        self.late_nodes.sort_by_key(|(index, node)| (*index, Reverse(node.span.start())));
        let mut late = self.late_nodes.drain(..).peekable();
        let mut merged = Vec::new();
        for (index, node) in nodes.into_iter().enumerate() {
            while let Some((_, variable)) = late.next_if(|(at, _)| *at == index) {
                merged.push(variable);
            }
            merged.push(node);
        }
        merged
    }

    fn operand(&mut self) -> Result<Next, Error> {
        let token = self.token;
        let start = Start { span: token.span, node: self.nodes.len() as u32 };
        if self.reads_rules && self.is_at_optional() {
            return Ok(self.optional(start));
        }
        let leaf = match token.kind {
            TokenKind::Word | TokenKind::Signs | TokenKind::Quoted => return self.named_operand(start),
            TokenKind::Int | TokenKind::Float => self.number(false)?,
            TokenKind::String => NodeKind::String(unquote(self.text, self.take().span)?),
            TokenKind::Variable => {
                self.take();
                self.emit(NodeKind::Variable(self.text_of(token).into()), start);
                let applied = self.is_applied(token);
                return Ok(if applied { self.open_arguments("call".into(), 2, start) } else { Next::Operator(start) });
            }
            TokenKind::Mark(b'(') => {
                self.take();
                return Ok(self.open(Form::Brackets, start));
            }
            TokenKind::Mark(b'[') => {
                self.take();
                if !self.take_if(TokenKind::Mark(b']')) {
                    return Ok(self.open(Form::List { items: 1, has_tail: false }, start));
                }
                NodeKind::Functor(NIL.into(), 0)
            }
            _ => return Err(self.unexpected(Cause::ExpectedTerm)),
        };
        Ok(self.emit(leaf, start))
    }

    /// Whether a `?` with a variable directly after it is next. A longer run of signs that ends so is cut before it,
    /// unless it is an operator.
    fn is_at_optional(&mut self) -> bool {
        let (signs, span) = (self.text_of(self.token), self.token.span);
        if self.token.kind != TokenKind::Signs || !signs.ends_with(OPTIONAL) {
            return false;
        }
        let next = self.lexer.clone().next_token();
        if next.kind != TokenKind::Variable || next.span.start() != span.end() {
            return false;
        }
        if signs != OPTIONAL && self.operators.declared().all(|(name, ..)| name != signs) {
            self.token.span = Span::new(span.start(), span.end() - OPTIONAL.len());
            self.lexer = Lexer::starting_at(self.text, self.token.span.end());
        }
        signs == OPTIONAL
    }

    fn optional(&mut self, start: Start) -> Next {
        let (_, variable) = (self.take(), self.take());
        self.nodes.push(Node { kind: NodeKind::Variable(self.text_of(variable).into()), span: variable.span });
        self.mark(OPTIONAL, start)
    }

    /// Whether `...` is next, directly after a variable.
    fn is_at_segment(&self) -> bool {
        let is_adjacent = |node: &Node| matches!(node.kind, NodeKind::Variable(_)) && node.span == self.taken;
        self.token.span.start() == self.taken.end()
            && self.nodes.last().is_some_and(is_adjacent)
            && self.text_of(self.token).starts_with(SEGMENT)
    }

    /// `!.S` and `!:S` are variables too.
    fn segment(&mut self, mut start: Start) -> Next {
        let is_state = |term: &mut Unfinished| matches!(&term.form, Form::Operator { name, arity: 1, .. } if name == "!." || name == "!:");
        if let Some(Unfinished { form: Form::Operator { name, .. }, start: outer, .. }) =
            self.unfinished.pop_if(is_state)
        {
            start = outer;
            self.emit(NodeKind::Functor(name, 1), start);
        }
        self.take();
        self.mark(SEGMENT, start)
    }

    fn mark(&mut self, sign: &'static str, start: Start) -> Next {
        self.marked.push(start.span.to(self.taken));
        self.emit(NodeKind::Functor(sign.into(), 1), start)
    }

    fn named_operand(&mut self, start: Start) -> Result<Next, Error> {
        let token = self.take();
        let name = self.name_of(token)?;
        if self.is_applied(token) {
            return Ok(self.open_arguments(name, 1, start));
        }
        if name == "-" && matches!(self.token.kind, TokenKind::Int | TokenKind::Float) {
            let number = self.number(true)?;
            return Ok(self.emit(number, start));
        }
        Ok(match self.operators.get(&name, Fixity::Prefix).filter(|_| self.starts_operand()) {
            Some(operator) => self.open(Form::Operator { name, arity: 1, limit: operator.right }, start),
            None => self.emit(NodeKind::Functor(name, 0), start),
        })
    }

    /// Whether a prefix operator has an operand here, or else stands alone as an atom.
    fn starts_operand(&self) -> bool {
        match self.token.kind {
            TokenKind::FullStop | TokenKind::End => false,
            TokenKind::Mark(mark) => matches!(mark, b'(' | b'['),
            TokenKind::Signs => {
                let name = self.text_of(self.token);
                self.operators.after_operand(name).is_none()
                    || self.operators.get(name, Fixity::Prefix).is_some()
                    || self.is_applied(self.token)
            }
            _ => true,
        }
    }

    fn number(&mut self, negative: bool) -> Result<NodeKind<'a>, Error> {
        let token = self.take();
        let text = self.text_of(token);
        if token.kind == TokenKind::Float {
            let value = text.parse::<f64>().ok().filter(|value| value.is_finite());
            let value = value.ok_or(Error { span: token.span, cause: Cause::FloatTooLarge })?;
            return Ok(NodeKind::Float(if negative { -value } else { value }));
        }
        let (digits, radix) =
            text.as_bytes().get(1).copied().and_then(radix).map_or((text, 10), |radix| (&text[2..], radix));
        if let Ok(value) = i64::from_str_radix(digits, radix) {
            return Ok(NodeKind::Int(if negative { -value } else { value }));
        }
        let value = match radix {
            10 => huge::from_digits(digits).into(),
            _ => BigInt::parse_bytes(digits.as_bytes(), radix).expect("the lexer took only digits"),
        };
        let value = if negative { -value } else { value };
        Ok(i64::try_from(&value).map_or_else(|_| NodeKind::BigInt(Box::new(value)), NodeKind::Int))
    }

    fn after_operand(&mut self, mut left: Start) -> Result<Next, Error> {
        if self.reads_rules && self.token.kind == TokenKind::Signs {
            if self.is_at_segment() && self.in_list() && self.text_of(self.token) == SEGMENT {
                return Ok(self.segment(left));
            }
            // Only for the cut that it makes in `X**?N`.
            self.is_at_optional();
        }
        let operator = match self.token.kind {
            TokenKind::Mark(b'`') => Some((Fixity::Infix, BACK_QUOTED)),
            TokenKind::Mark(b'|') if !self.in_list() => infix("|").map(|bar| (Fixity::Infix, bar)),
            TokenKind::Word | TokenKind::Signs | TokenKind::Quoted => {
                self.operators.after_operand(&self.name_of(self.token)?)
            }
            _ => None,
        };
        if self.reads_rules && operator.is_none() && self.is_at_segment() && !self.in_list() {
            let end = self.taken.end() + SEGMENT.len();
            // The full stop of `Xs....` has been taken for a fourth sign.
            self.lexer = Lexer::starting_at(self.text, end);
            return Err(Error { span: Span::new(self.taken.start(), end), cause: Cause::SegmentOutsideList });
        }
        let priority = operator.map_or(u16::MAX, |(_, operator)| operator.priority);
        let ends_here = |term: &mut Unfinished| matches!(term.form, Form::Operator { limit, .. } if limit < priority);
        while let Some(Unfinished { form: Form::Operator { name, arity, .. }, start, .. }) =
            self.unfinished.pop_if(ends_here)
        {
            self.emit(NodeKind::Functor(name, arity), start);
            left = start;
        }
        let Some((fixity, operator)) = operator else { return self.separator_or_closer() };
        let token = self.take();
        if fixity == Fixity::Postfix {
            return Ok(self.emit(NodeKind::Functor(self.name_of(token)?, 1), left));
        }
        let (name, arity) =
            if token.kind == TokenKind::Mark(b'`') { self.back_quoted(left)? } else { (self.name_of(token)?, 2) };
        Ok(self.open(Form::Operator { name, arity, limit: operator.right }, left))
    }

    fn back_quoted(&mut self, left: Start) -> Result<(Cow<'a, str>, u32), Error> {
        let token = self.token;
        let functor = match token.kind {
            TokenKind::Word | TokenKind::Signs | TokenKind::Quoted => (self.name_of(token)?, 2),
            TokenKind::Variable => {
                let variable = Node { kind: NodeKind::Variable(self.text_of(token).into()), span: token.span };
                self.late_nodes.push((left.node as usize, variable));
                ("call".into(), 3)
            }
            _ => return Err(self.unexpected(Cause::ExpectedBackQuotedName)),
        };
        self.take();
        if self.take_if(TokenKind::Mark(b'`')) {
            Ok(functor)
        } else {
            Err(self.unexpected(Cause::ExpectedBackQuotedName))
        }
    }

    fn separator_or_closer(&mut self) -> Result<Next, Error> {
        let Some(Unfinished { form, start, .. }) = self.unfinished.last_mut() else { return Ok(Next::FullStop) };
        let start = *start;
        match (form, self.token.kind) {
            (Form::Arguments { arity, .. }, TokenKind::Mark(b',')) => *arity += 1,
            (Form::List { items, has_tail: false }, TokenKind::Mark(b',')) => *items += 1,
            (Form::List { has_tail: has_tail @ false, .. }, TokenKind::Mark(b'|')) => *has_tail = true,
            (Form::Arguments { .. } | Form::Brackets, TokenKind::Mark(b')'))
            | (Form::List { .. }, TokenKind::Mark(b']')) => return Ok(self.close(start)),
            (form, _) => {
                let (closer, opened) = match form {
                    Form::Arguments { opened, .. } => (')', *opened),
                    Form::List { .. } => (']', start.span),
                    _ => (')', start.span),
                };
                let Error { span, cause } =
                    self.not_an_operator(|found| Cause::ExpectedCloser { closer, opened, found });
                return Err(Error { span, cause: if closer == ']' { cause.after_tail() } else { cause } });
            }
        }
        self.take();
        Ok(Next::Operand)
    }

    fn open(&mut self, form: Form<'a>, start: Start) -> Next {
        let in_list = match form {
            Form::Operator { .. } => self.in_list(),
            _ => matches!(form, Form::List { .. }),
        };
        self.unfinished.push(Unfinished { form, start, in_list });
        Next::Operand
    }

    fn open_arguments(&mut self, name: Cow<'a, str>, arity: u32, start: Start) -> Next {
        let opened = self.take().span;
        self.open(Form::Arguments { name, arity, opened }, start)
    }

    fn close(&mut self, start: Start) -> Next {
        let closer = self.take().span;
        match self.unfinished.pop().map(|term| term.form) {
            Some(Form::Arguments { name, arity, .. }) => return self.emit(NodeKind::Functor(name, arity), start),
            Some(Form::List { items, has_tail }) => {
                if !has_tail {
                    self.nodes.push(Node { kind: NodeKind::Functor(NIL.into(), 0), span: closer });
                }
                let cell = Node { kind: NodeKind::Functor(CONS.into(), 2), span: start.span.to(closer) };
                self.nodes.extend(std::iter::repeat_n(cell, items as usize));
            }
            _ => {}
        }
        Next::Operator(start)
    }

    fn emit(&mut self, kind: NodeKind<'a>, start: Start) -> Next {
        self.nodes.push(Node { kind, span: start.span.to(self.taken) });
        Next::Operator(start)
    }

    fn in_list(&self) -> bool {
        self.unfinished.last().is_some_and(|term| term.in_list)
    }

    fn take(&mut self) -> Token {
        self.taken = self.token.span;
        std::mem::replace(&mut self.token, self.lexer.next_token())
    }

    fn take_if(&mut self, kind: TokenKind) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.take();
        }
        found
    }

    fn text_of(&self, token: Token) -> &'a str {
        &self.text[token.span.range()]
    }

    fn name_of(&self, token: Token) -> Result<Cow<'a, str>, Error> {
        if token.kind == TokenKind::Quoted { unquote(self.text, token.span) } else { Ok(self.text_of(token).into()) }
    }

    fn is_applied(&self, token: Token) -> bool {
        self.text.as_bytes().get(token.span.end()) == Some(&b'(')
    }

    /// The error for a token that cannot follow an operand.
    fn not_an_operator(&self, cause: impl FnOnce(String) -> Cause) -> Error {
        let habit_at = |span: Span| Cause::habit(&self.text[span.range()]).map(|cause| Error { span, cause });
        // In `:- dynamic` and `\+ a` the operator has been taken for an atom.
        let is_prefix_habit = matches!(&self.text[self.taken.range()], ":-" | "?-" | "\\+");
        let after = self.lexer.clone().next_token();
        if self.text_of(self.token) == "." && after.kind == TokenKind::Stray {
            return self.error_at(after, cause);
        }
        habit_at(if is_prefix_habit { self.taken } else { self.token.span }).unwrap_or_else(|| self.unexpected(cause))
    }

    fn unexpected(&self, cause: impl FnOnce(String) -> Cause) -> Error {
        self.error_at(self.token, cause)
    }

    fn error_at(&self, token: Token, cause: impl FnOnce(String) -> Cause) -> Error {
        let (found, start) = (self.text_of(token), token.span.start());
        let (span, cause) = match (token.kind, found.chars().next()) {
            (TokenKind::Stray, Some(stray)) => (token.span, Cause::Character(stray)),
            (TokenKind::Unclosed, Some('"')) => (Span::new(start, start + 1), Cause::UnclosedString),
            (TokenKind::Unclosed, Some('\'')) => (Span::new(start, start + 1), Cause::UnclosedAtom),
            (TokenKind::Unclosed, _) => (Span::new(start, start + 2), Cause::UnclosedComment),
            (TokenKind::End, _) => (Span::new(self.taken.end(), self.taken.end()), cause(String::new())),
            (TokenKind::FullStop, _) => (token.span, cause(super::error::FULL_STOP.to_owned())),
            _ => (token.span, cause(found.to_owned())),
        };
        Error { span, cause }
    }
}
