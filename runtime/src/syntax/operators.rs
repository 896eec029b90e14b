//! The fixed operator table, and what a program may add to it. A lower priority binds tighter.

use std::borrow::Cow;

/// The priority that a clause, an argument or a term in brackets may have.
pub const MAX_PRIORITY: u16 = 1200;

/// ``a `f` b``.
pub const BACK_QUOTED: Operator = yfx(120);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Operator {
    pub priority: u16,
    /// The highest priority that the left operand may be printed with. A prefix operator has none.
    pub left: u16,
    /// The highest priority that the right operand may have without brackets. A postfix operator has none.
    pub right: u16,
}

const fn xfx(priority: u16) -> Operator {
    Operator { priority, left: priority - 1, right: priority - 1 }
}

const fn xfy(priority: u16) -> Operator {
    Operator { priority, left: priority - 1, right: priority }
}

const fn yfx(priority: u16) -> Operator {
    Operator { priority, left: priority, right: priority - 1 }
}

const fn fx(priority: u16) -> Operator {
    Operator { priority, left: 0, right: priority - 1 }
}

const fn fy(priority: u16) -> Operator {
    Operator { priority, left: 0, right: priority }
}

const fn xf(priority: u16) -> Operator {
    Operator { priority, left: priority - 1, right: 0 }
}

const fn yf(priority: u16) -> Operator {
    Operator { priority, left: priority, right: 0 }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

impl Operator {
    /// The operator of a type such as `xfy`, as Prolog's `op/3` takes it. The priority is at least 1.
    pub fn of_type(name: &str, priority: u16) -> Option<(Fixity, Operator)> {
        Some(match name {
            "xfx" => (Fixity::Infix, xfx(priority)),
            "xfy" => (Fixity::Infix, xfy(priority)),
            "yfx" => (Fixity::Infix, yfx(priority)),
            "fx" => (Fixity::Prefix, fx(priority)),
            "fy" => (Fixity::Prefix, fy(priority)),
            "xf" => (Fixity::Postfix, xf(priority)),
            "yf" => (Fixity::Postfix, yf(priority)),
            _ => return None,
        })
    }
}

/// The fixed table, with the operators that `pragma operator` has added.
#[derive(Debug, Clone, Default)]
pub struct Operators {
    /// Sorted by name and fixity.
    declared: Vec<(String, Fixity, Operator)>,
}

impl Operators {
    pub const FIXED: Cow<'static, Operators> = Cow::Owned(Operators { declared: Vec::new() });

    /// An operator that the table has already stays as it is.
    pub fn declare(&mut self, name: &str, fixity: Fixity, operator: Operator) {
        if let (None, Err(place)) = (self.get(name, fixity), self.place_of(name, fixity)) {
            self.declared.insert(place, (name.to_owned(), fixity, operator));
        }
    }

    pub fn declared(&self) -> impl Iterator<Item = (&str, Fixity, Operator)> {
        self.declared.iter().map(|(name, fixity, operator)| (name.as_str(), *fixity, *operator))
    }

    #[inline]
    pub fn get(&self, name: &str, fixity: Fixity) -> Option<Operator> {
        let fixed = match fixity {
            Fixity::Prefix => prefix(name),
            Fixity::Infix => infix(name),
            Fixity::Postfix => None,
        };
        fixed.or_else(|| self.place_of(name, fixity).ok().map(|place| self.declared[place].2))
    }

    /// The operator that the name is after an operand. None is both infix and postfix.
    #[inline]
    pub fn after_operand(&self, name: &str) -> Option<(Fixity, Operator)> {
        [Fixity::Infix, Fixity::Postfix].into_iter().find_map(|fixity| Some((fixity, self.get(name, fixity)?)))
    }

    fn place_of(&self, name: &str, fixity: Fixity) -> Result<usize, usize> {
        self.declared.binary_search_by_key(&(name, fixity), |(name, fixity, _)| (name, *fixity))
    }
}

pub fn infix(name: &str) -> Option<Operator> {
    Some(match name {
        "<=>" | "==>" => xfy(1150),
        "\\" => yfx(1110),
        "|" => xfy(1110),
        "\\/" => yfx(1100),
        "$\\/" | "$xor" => yfx(1099),
        "->" => xfy(1050),
        "&" => xfy(1025),
        "/\\" => yfx(1000),
        "$/\\" => yfx(999),
        "=>" => xfy(920),
        "$->" | "$<-" => xfx(799),
        "=" | "!=" | "<" | "<=" | ">" | ">=" | "<->" | ":=" => xfx(700),
        "$=" | "$!=" | "$<" | "$<=" | "$>" | "$>=" | "$<->" => xfx(699),
        ".." => xfx(550),
        "+" | "-" => yfx(500),
        "++" => xfy(500),
        "$+" | "$-" => yfx(499),
        "*" | "/" => yfx(400),
        "mod" => xfx(400),
        "$*" | "$/" => yfx(399),
        "**" => xfy(200),
        "::" | "^" => xfy(99),
        "$::" => xfy(98),
        "@" => xfx(90),
        _ => return None,
    })
}

pub fn prefix(name: &str) -> Option<Operator> {
    Some(match name {
        "import" | "pragma" => fy(1199),
        "not" => fy(900),
        "$not" => fy(899),
        "+" => fx(500),
        "-" | "\\" => fx(200),
        "$-" => fx(199),
        "^" | "!." | "!:" => fx(40),
        _ => return None,
    })
}

/// Whether terms of this name are flat multisets in every program.
/// `::` names a term's annotations, and is written `$::`.
pub fn is_ac(name: &str) -> bool {
    matches!(name, "+" | "*" | "/\\" | "\\/" | "::") || name.starts_with(['&', '~'])
}
