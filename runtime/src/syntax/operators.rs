//! The operator table. A lower priority binds tighter.

/// The priority that a clause, an argument or a term in brackets may have.
pub const MAX_PRIORITY: u16 = 1200;

/// ``a `f` b``.
pub const BACK_QUOTED: Operator = yfx(120);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Operator {
    pub priority: u16,
    /// The highest priority that the left operand may be printed with. A prefix operator has none.
    pub left: u16,
    /// The highest priority that the right operand may have without brackets.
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

/// Whether terms of this name are flat multisets. `::` names a term's annotations, and is written `$::`.
pub fn is_ac(name: &str) -> bool {
    matches!(name, "+" | "*" | "/\\" | "\\/" | "::") || name.starts_with(['&', '~'])
}
