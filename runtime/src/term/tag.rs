//! The 16 bits of a term that say what it is, and the tags that every program shares.

/// A symbol, or the kind of a term that has none.
///
/// The top four bits are a block, which fixes the layout of the cell: a tag alone proves the arity, so taking a
/// matched term apart needs no further check. The lowest bit is clear; in a small integer it is set.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Tag(pub(super) u16);

const BLOCK: usize = 2048;
const UNIT_BLOCK: usize = 3;
const WIDE_BLOCK: usize = 14;
const PAYLOAD_BLOCK: usize = 15;

/// The tags at the end of each block are for terms whose first slot says what they are called.
const NAME_TAGS: usize = 32;

/// Compounds of more arguments than this keep their arity in the cell.
pub const WIDEST_FIXED: usize = 8;

impl Tag {
    /// The indexes below this one are the runtime's, in each class of tags.
    pub const FIRST_FREE: usize = 32;

    #[inline]
    const fn in_blocks(first: usize, index: usize) -> Tag {
        Tag(((first * BLOCK + index) * 2) as u16)
    }

    /// How many tags there are for this arity. All arities above [`WIDEST_FIXED`] share theirs.
    pub const fn capacity(arity: usize) -> usize {
        match arity {
            0 => 3 * BLOCK,
            1 | 2 => 2 * BLOCK,
            _ => BLOCK,
        }
    }

    pub const AC_CAPACITY: usize = BLOCK;

    /// The index of a program's symbol, after so many others in its class.
    pub const fn own_index(earlier: usize) -> usize {
        const FREE: usize = BLOCK - Tag::FIRST_FREE - NAME_TAGS;
        earlier / FREE * BLOCK + Tag::FIRST_FREE + earlier % FREE
    }

    /// The index of a tag that a program's symbols share once their class is full, after so many others of that kind.
    /// The first slot of such a term holds the symbol's number, and the tag has room for it.
    pub const fn numbered_index(earlier: usize) -> Option<usize> {
        if earlier < NAME_TAGS - 1 { Some(BLOCK - NAME_TAGS + earlier) } else { None }
    }

    /// Whether the first slot is no argument: it holds the name of a variable, or the name or number of a functor.
    #[inline]
    pub const fn has_name_slot(self) -> bool {
        const BITS: u16 = 2 * (BLOCK - NAME_TAGS) as u16;
        self.0 & (BITS | 1) == BITS
    }

    #[inline]
    pub const fn is_numbered(self) -> bool {
        self.has_name_slot() && self.number() % BLOCK != BLOCK - 1
    }

    /// Whether two terms of this tag can have different names.
    #[inline]
    pub const fn is_shared_by_names(self) -> bool {
        self.has_name_slot() || self.0 == NAMED_AC.0
    }

    pub const fn fixed(arity: usize, index: usize) -> Tag {
        assert!(index < Tag::capacity(arity));
        let block = match arity {
            0 => 0,
            1 => 4,
            2 => 6,
            3..=WIDEST_FIXED => arity + 5,
            _ => WIDE_BLOCK,
        };
        Tag::in_blocks(block, index)
    }

    #[inline]
    pub const fn ac(index: usize) -> Tag {
        assert!(index >= FIRST_AC && index < BLOCK);
        Tag::in_blocks(PAYLOAD_BLOCK, index)
    }

    /// The bare atom of this AC operator.
    #[inline]
    pub const fn unit(self) -> Tag {
        Tag::in_blocks(UNIT_BLOCK, self.number() % BLOCK)
    }

    /// A number below 2^15, for tables.
    #[inline]
    pub const fn number(self) -> usize {
        self.0 as usize / 2
    }

    #[inline]
    const fn block(self) -> usize {
        self.number() / BLOCK
    }

    #[inline]
    const fn is_symbol(self) -> bool {
        self.0 & 1 == 0
    }

    /// Whether terms of this tag need no cell: atoms and fresh variables.
    #[inline]
    pub const fn is_immediate(self) -> bool {
        self.is_symbol() && self.block() <= UNIT_BLOCK
    }

    #[inline]
    pub const fn is_wide(self) -> bool {
        self.is_symbol() && self.block() == WIDE_BLOCK
    }

    #[inline]
    pub const fn is_ac(self) -> bool {
        // The bit that marks an integer becomes the sign.
        self.0.rotate_right(1).cast_signed() >= (Tag::ac(FIRST_AC).0 / 2).cast_signed()
    }

    /// Whether `fixed_arity` is `ARITY`, as one comparison that a test of the tag makes redundant. With a mask instead
    /// of the rotation, LLVM would test the whole word and miss that.
    #[inline(always)]
    pub const fn has_fixed_arity<const ARITY: usize>(self) -> bool {
        let (first, count) = const { (Tag::fixed(ARITY, 0).0 / 2, Tag::capacity(ARITY) as u16) };
        ARITY > 0 && ARITY <= WIDEST_FIXED && self.0.rotate_right(1).wrapping_sub(first) < count
    }

    /// The arity of a compound of up to [`WIDEST_FIXED`] arguments, and 0 for any other tag.
    #[inline]
    pub const fn fixed_arity(self) -> usize {
        const BY_BLOCK: u64 = 0x0087_6543_2211_0000;
        if self.is_symbol() { (BY_BLOCK >> (self.block() * 4)) as usize & 15 } else { 0 }
    }
}

const FIRST_AC: usize = 3;

pub const FLOAT: Tag = Tag::in_blocks(PAYLOAD_BLOCK, 0);
pub const STRING: Tag = Tag::in_blocks(PAYLOAD_BLOCK, 1);
/// An integer of more than 63 bits.
pub const BIG_INT: Tag = Tag::in_blocks(PAYLOAD_BLOCK, 2);
/// A small integer that is in a cell because it has extras.
pub const BOXED_INT: Tag = Tag::fixed(0, 0);
pub const FRESH_VARIABLE: Tag = Tag::fixed(0, 1);
/// A goal's variable. Its one slot holds its name.
pub const VARIABLE: Tag = Tag::fixed(1, BLOCK - 1);
/// An atom or compound that the program never mentions. Its first slot holds its name.
pub const NAMED: Tag = Tag::fixed(WIDEST_FIXED + 1, BLOCK - 1);
/// An AC term whose operator the program never mentions.
pub const NAMED_AC: Tag = Tag::ac(FIRST_AC);
/// The runtime's own records, which no rule sees.
pub const TRIPLE: Tag = Tag::fixed(3, 0);
pub const RECORD: Tag = Tag::fixed(WIDEST_FIXED + 1, 1);

macro_rules! known {
    (fixed { $($constant:ident = $name:literal / $arity:literal @ $index:literal,)* }
     ac { $($operator:ident = $operator_name:literal @ $operator_index:literal,)* }) => {
        $(pub const $constant: Tag = Tag::fixed($arity, $index);)*
        $(pub const $operator: Tag = Tag::ac($operator_index);)*
        /// Name, arity and index of the symbols that have the same tag in every program.
        pub const KNOWN: &[(&str, usize, usize)] = &[$(($name, $arity, $index),)*];
        pub const KNOWN_AC: &[(&str, usize)] = &[$(($operator_name, $operator_index),)*];
    };
}

known! {
    fixed {
        TRUE = "true" / 0 @ 2,
        FALSE = "false" / 0 @ 3,
        NIL = "[]" / 0 @ 4,
        UNDEFINED = "undefined" / 0 @ 5,
        LESS = "<" / 0 @ 6,
        EQUAL = "=" / 0 @ 7,
        GREATER = ">" / 0 @ 8,

        NEGATE = "$-" / 1 @ 1,
        NOT = "$not" / 1 @ 2,
        FUNCTOR = "functor" / 1 @ 3,
        ARITY = "arity" / 1 @ 4,
        DECONSTRUCT = "deconstruct" / 1 @ 5,
        CONSTRUCT = "construct" / 1 @ 6,
        THROW = "throw" / 1 @ 7,

        CONS = "[|]" / 2 @ 0,
        SCOPE = "$cc" / 2 @ 1,
        TOP_LEVEL = "$top_level" / 2 @ 2,
        ADD = "$+" / 2 @ 3,
        SUBTRACT = "$-" / 2 @ 4,
        MULTIPLY = "$*" / 2 @ 5,
        DIVIDE = "$/" / 2 @ 6,
        MODULO = "$mod" / 2 @ 7,
        IS_EQUAL = "$=" / 2 @ 8,
        IS_UNEQUAL = "$!=" / 2 @ 9,
        IS_LESS = "$<" / 2 @ 10,
        IS_AT_MOST = "$<=" / 2 @ 11,
        IS_GREATER = "$>" / 2 @ 12,
        IS_AT_LEAST = "$>=" / 2 @ 13,
        BOTH = "$/\\" / 2 @ 14,
        EITHER = "$\\/" / 2 @ 15,
        XOR = "$xor" / 2 @ 16,
        IMPLIES = "$->" / 2 @ 17,
        IMPLIED = "$<-" / 2 @ 18,
        IFF = "$<->" / 2 @ 19,
        COMPARE = "compare" / 2 @ 20,
        ARG = "arg" / 2 @ 21,
    }
    ac {
        AND = "/\\" @ 4,
        OR = "\\/" @ 5,
        PLUS = "+" @ 6,
        TIMES = "*" @ 7,
        NOTES = "::" @ 8,
    }
}

/// Whether the runtime, and no rule, rewrites this functor.
pub fn is_builtin(name: &str, arity: usize) -> bool {
    let known = KNOWN.iter().any(|&(known, known_arity, _)| (known, known_arity) == (name, arity));
    arity > 0 && (name == "call" || known && !matches!(name, "[|]" | "$cc"))
}
