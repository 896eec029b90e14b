//! Random values go through a program without rules, and come back as they were.

use cadmium_runtime::{FromTerm, Term, ToTerm};
use embedding_tests::no_rules;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq, Term)]
enum Value {
    Nothing,
    #[term(transparent)]
    Int(i128),
    #[term(transparent)]
    Float(f64),
    #[term(transparent)]
    Text(String),
    #[term(transparent)]
    Flag(bool),
    #[term(transparent)]
    List(Vec<Value>),
    Letter(char),
    Record(Record<Option<Box<Value>>>),
    Shared(Rc<Value>, Arc<str>),
    Pair((u8, Box<Value>)),
    Wide(i8, i16, i32, i64, u16, u32, u64, usize, f32),
    Hidden(#[term(opaque)] std::time::Duration),
    Noted(Box<Value>, #[term(annotation, name = "line")] u32, #[term(annotation, name = "column")] u32),
    #[term(name = "+")]
    Sum(Vec<Value>),
    #[term(name = "&set")]
    Set(Vec<Value>),
}

#[derive(Debug, Clone, PartialEq, Term)]
struct Record<T> {
    key: u64,
    value: T,
}

/// SplitMix64.
struct Random(u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, bound: u64) -> u64 {
        self.next() % bound
    }

    fn letter(&mut self) -> char {
        let bound = [0x80, 0x11_0000][self.below(2) as usize];
        char::from_u32(self.below(bound) as u32).unwrap_or('+')
    }

    fn text(&mut self) -> String {
        (0..self.below(12)).map(|_| self.letter()).collect()
    }

    /// Two or more, none of which would be flattened.
    fn operands(&mut self, depth: u32) -> Vec<Value> {
        let most = [3, 50][usize::from(self.below(10) == 0)];
        let operand = |value| match value {
            Value::Sum(_) | Value::Set(_) => Value::List(vec![value]),
            _ => value,
        };
        (0..2 + self.below(most)).map(|_| operand(self.value(depth.min(2)))).collect()
    }

    fn value(&mut self, depth: u32) -> Value {
        let (bits, inner) = (self.next(), depth.saturating_sub(1));
        match self.below(if depth == 0 { 8 } else { 15 }) {
            0 => Value::Nothing,
            1 => Value::Int((i128::from(bits) << 64 | i128::from(self.next())) >> self.below(128)),
            2 => Value::Float(Some(f64::from_bits(bits)).filter(|float| float.is_finite()).unwrap_or(0.0)),
            3 => Value::Text(self.text()),
            4 => Value::Flag(bits > u64::MAX / 2),
            5 => Value::Letter(self.letter()),
            6 => Value::Wide(
                bits as _, bits as _, bits as _, bits as _, bits as _, bits as _, bits, bits as _, bits as _,
            ),
            7 => Value::Hidden(std::time::Duration::from_secs(bits % 4)),
            8 => Value::List((0..bits % 5).map(|_| self.value(inner)).collect()),
            9 => Value::Record(Record { key: bits, value: (bits % 3 > 0).then(|| self.value(inner).into()) }),
            10 => {
                let shared = Value::Shared(self.value(inner).into(), self.text().into());
                Value::List(vec![shared.clone(), shared])
            }
            11 => Value::Pair((bits as u8, self.value(inner).into())),
            12 => Value::Noted(self.value(inner).into(), bits as u32, (bits >> 32) as u32),
            13 => Value::Sum(self.operands(inner)),
            _ => Value::Set(self.operands(inner)),
        }
    }
}

/// With the operands of each AC term in one order.
fn sorted(value: &Value) -> Value {
    let operands = |operands: &[Value]| {
        let mut operands: Vec<Value> = operands.iter().map(sorted).collect();
        operands.sort_by_cached_key(|operand| format!("{operand:?}"));
        operands
    };
    match value {
        Value::List(items) => Value::List(items.iter().map(sorted).collect()),
        Value::Record(Record { key, value }) => {
            Value::Record(Record { key: *key, value: value.as_deref().map(|inner| sorted(inner).into()) })
        }
        Value::Shared(inner, text) => Value::Shared(sorted(inner).into(), text.clone()),
        Value::Pair((byte, inner)) => Value::Pair((*byte, sorted(inner).into())),
        Value::Noted(inner, line, column) => Value::Noted(sorted(inner).into(), *line, *column),
        Value::Sum(all) => Value::Sum(operands(all)),
        Value::Set(all) => Value::Set(operands(all)),
        leaf => leaf.clone(),
    }
}

#[test]
fn random_values_come_back() {
    for seed in 0..2000 {
        let value = Random(seed).value(5);
        let expected = Ok(sorted(&value));
        assert_eq!(no_rules::rewrite(&value).map(|back| sorted(&back)), expected, "seed {seed}");
        if !format!("{value:?}").contains("Hidden(") {
            let read: Term = value.to_term().unwrap().to_string().parse().unwrap();
            assert_eq!(Value::from_term(&read).map(|back| sorted(&back)), expected, "seed {seed}");
        }
    }
}
