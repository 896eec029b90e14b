//! For the module `io`. Each action takes the token last and returns it.

use super::streams::{Extent, Streams};
use super::string::stored;
use super::{atom, format, handle, index_of, state};
use crate::builtin;
use crate::engine::Engine;
use crate::limits::{fail, has_failed};
use crate::term::{Ref, Term};
use std::io;

const STREAM: &str = "$stream";

pub(super) fn throw(cx: &Engine, error: &io::Error) {
    let term = cx.symbols().functor("io_error", 1).build([Term::from_string(&error.to_string())].into_iter());
    fail(builtin::thrown(cx, term.view()));
}

fn is_token(cx: &Engine, term: Ref<'_>) -> bool {
    term.arity() == 0 && cx.symbols().name(term) == Some("io")
}

fn act(cx: &Engine, token: Ref<'_>, action: impl FnOnce(&mut Streams) -> io::Result<()>) -> Option<Term> {
    (is_token(cx, token) && !has_failed()).then(|| {
        action(&mut state(cx).streams.borrow_mut()).unwrap_or_else(|error| throw(cx, &error));
        token.owned()
    })
}

fn ask(cx: &Engine, token: Ref<'_>, action: impl FnOnce(&mut Streams) -> io::Result<Term>) -> Option<Term> {
    act(cx, token, |streams| action(streams).map(|result| *state(cx).result.borrow_mut() = Some(result)))
}

pub fn get(cx: &Engine, token: Ref<'_>) -> Option<Term> {
    state(cx).result.borrow().clone().filter(|_| is_token(cx, token))
}

pub fn set(cx: &Engine, value: Ref<'_>, token: Ref<'_>) -> Option<Term> {
    ask(cx, token, |_| Ok(value.owned()))
}

pub fn open_input(cx: &Engine, path: Ref<'_>, token: Ref<'_>) -> Option<Term> {
    let path = path.string()?;
    ask(cx, token, |streams| Ok(handle(cx, STREAM, streams.open_input(path)?)))
}

pub fn open_output(cx: &Engine, path: Ref<'_>, token: Ref<'_>) -> Option<Term> {
    let path = path.string()?;
    ask(cx, token, |streams| Ok(handle(cx, STREAM, streams.open_output(path)?)))
}

pub fn close_input(cx: &Engine, stream: Ref<'_>, token: Ref<'_>) -> Option<Term> {
    let stream = index_of(cx, STREAM, stream)?;
    act(cx, token, |streams| streams.close_input(stream))
}

pub fn close_output(cx: &Engine, stream: Ref<'_>, token: Ref<'_>) -> Option<Term> {
    let stream = index_of(cx, STREAM, stream)?;
    act(cx, token, |streams| streams.close_output(stream))
}

pub fn get_line(cx: &Engine, stream: Ref<'_>, token: Ref<'_>) -> Option<Term> {
    read(cx, stream, token, Extent::Line, |text| text.lines().next().map(stored))
}

pub fn get_char(cx: &Engine, stream: Ref<'_>, token: Ref<'_>) -> Option<Term> {
    read(cx, stream, token, Extent::Character, |text| (!text.is_empty()).then(|| atom(cx, text)))
}

pub fn get_contents(cx: &Engine, stream: Ref<'_>, token: Ref<'_>) -> Option<Term> {
    read(cx, stream, token, Extent::Everything, |text| Some(stored(text)))
}

fn read(
    cx: &Engine,
    stream: Ref<'_>,
    token: Ref<'_>,
    extent: Extent,
    result: impl FnOnce(&str) -> Option<Term>,
) -> Option<Term> {
    let stream = index_of(cx, STREAM, stream)?;
    ask(cx, token, |streams| Ok(result(&streams.read(stream, extent)?).unwrap_or_else(|| atom(cx, "eof"))))
}

pub fn put_format(cx: &Engine, stream: Ref<'_>, format: Ref<'_>, arguments: Ref<'_>, token: Ref<'_>) -> Option<Term> {
    let stream = index_of(cx, STREAM, stream)?;
    let text = format::format(cx, format.string()?, &arguments.items()?)?;
    act(cx, token, |streams| streams.write(stream, &text))
}
