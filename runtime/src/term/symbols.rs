//! The names behind a program's tags, and what the engine must know about each.

use super::tag::{self, Tag};
use super::{Ref, ShortName, Spelling, Term};
use crate::syntax::{Operators, is_ac, plain_name};

/// A symbol as generated code declares it.
#[derive(Clone, Copy)]
pub struct Symbol {
    name: &'static str,
    /// `None` for an AC operator.
    arity: Option<usize>,
    tag: Tag,
    /// Tells it from the others that have its tag.
    number: Option<u32>,
    role: Role,
}

/// What normalising a term of some symbol involves.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Role(u8);

impl Role {
    /// Rules, a built-in or a foreign function may rewrite it.
    const REWRITES: u8 = 1;
    /// Whether a rule applies to it depends on its context.
    const SENSITIVE: u8 = 2;
    /// Its operands are each other's context.
    const CONJUNCTION: u8 = 4;
    /// Its first argument is context for its second.
    const SCOPE: u8 = 8;
    /// What it looks for in its context looks for it too.
    const SYMMETRIC: u8 = 16;
    /// Its rules keep its two arguments in order.
    const COMMUTATIVE: u8 = 32;
    /// Its only rule removes the worse of two facts.
    const RANKED: u8 = 64;

    fn by_name(name: &str, arity: Option<usize>) -> Role {
        Role(match arity {
            None if name == "/\\" || name.starts_with('~') => Role::CONJUNCTION,
            Some(2) if name == "$cc" || name.starts_with('{') => Role::SCOPE,
            Some(1..) if name == "call" => Role::REWRITES,
            _ => 0,
        })
    }

    #[inline]
    pub fn rewrites(self) -> bool {
        self.0 & Role::REWRITES != 0
    }

    #[inline]
    pub fn is_sensitive(self) -> bool {
        self.0 & Role::SENSITIVE != 0
    }

    #[inline]
    pub fn is_symmetric(self) -> bool {
        self.0 & Role::SYMMETRIC != 0
    }

    #[inline]
    pub fn is_ranked(self) -> bool {
        self.0 & Role::RANKED != 0
    }

    pub fn is_commutative(self) -> bool {
        self.0 & Role::COMMUTATIVE != 0
    }

    #[inline]
    pub fn is_conjunction(self) -> bool {
        self.0 & Role::CONJUNCTION != 0
    }

    #[inline]
    pub fn is_scope(self) -> bool {
        self.0 & Role::SCOPE != 0
    }
}

impl Symbol {
    pub const fn fixed(name: &'static str, arity: usize, tag: Tag) -> Symbol {
        Symbol { name, arity: Some(arity), tag, number: None, role: Role(0) }
    }

    pub const fn ac(name: &'static str, tag: Tag) -> Symbol {
        Symbol { name, arity: None, tag, number: None, role: Role(0) }
    }

    /// Its tag is one of [`Tag::numbered_index`].
    pub const fn numbered(self, number: u32) -> Symbol {
        Symbol { number: Some(number), ..self }
    }

    /// It has rules, or a foreign function.
    pub const fn defined(self) -> Symbol {
        Symbol { role: Role(self.role.0 | Role::REWRITES), ..self }
    }

    pub const fn commutative(self) -> Symbol {
        Symbol { role: Role(self.role.0 | Role::COMMUTATIVE), ..self }
    }

    /// It has a rule whose matching or guard reads the context.
    pub const fn sensitive(self) -> Symbol {
        Symbol { role: Role(self.role.0 | Role::REWRITES | Role::SENSITIVE), ..self }
    }

    /// It is sensitive, but only by rules that read the same with head and context exchanged.
    pub const fn symmetric(self) -> Symbol {
        Symbol { role: Role(self.sensitive().role.0 | Role::SYMMETRIC), ..self }
    }

    /// It is sensitive, but only by a rule that removes the worse of two facts.
    pub const fn ranked(self) -> Symbol {
        Symbol { role: Role(self.sensitive().role.0 | Role::RANKED), ..self }
    }
}

/// A name with an arity, resolved against one program.
#[derive(Clone)]
pub enum Functor {
    /// The program mentions it.
    Tagged(Tag),
    /// The same, but there was no tag left for it alone, so terms carry its number.
    Numbered(Tag, u32),
    /// It does not, so terms carry the name, as a string.
    Named(Term),
    NamedAc(Term),
}

/// All symbols of one name.
#[derive(Default)]
struct Family {
    /// The name as generated code has it, which tells a private symbol from its namesakes.
    key: &'static str,
    name: &'static str,
    spelling: Spelling,
    short_name: Option<ShortName>,
    members: Vec<Symbol>,
}

pub struct Symbols {
    families: Vec<Family>,
    /// Families by the hash of their name, with linear probing; 0 is a gap. Every node of a goal is looked up here.
    by_name: Vec<u32>,
    /// By [`Tag::number`].
    family_of: Vec<u32>,
    /// By the number of a symbol that shares its tag.
    family_of_numbered: Vec<u32>,
    roles: Box<[u8; TAGS]>,
    operators: Operators,
    /// The names that `pragma ac` has made AC.
    declared_ac: Vec<&'static str>,
}

const TAGS: usize = 1 << 15;

impl Symbols {
    /// The runtime's symbols and a program's.
    pub fn new(declared: &[Symbol]) -> Symbols {
        Symbols::with_operators(declared, Operators::default())
    }

    pub fn with_operators(declared: &[Symbol], operators: Operators) -> Symbols {
        let mut symbols = Symbols {
            operators,
            declared_ac: declared.iter().filter(|it| it.arity.is_none() && !is_ac(it.name)).map(|it| it.name).collect(),
            families: vec![Family::default()],
            by_name: vec![0; (4 * (tag::KNOWN.len() + tag::KNOWN_AC.len() + declared.len())).next_power_of_two()],
            family_of: vec![0; TAGS],
            family_of_numbered: vec![0; declared.iter().filter(|symbol| symbol.number.is_some()).count()],
            roles: vec![0; TAGS].try_into().expect("it has that length"),
        };
        for &(name, arity, index) in tag::KNOWN {
            let symbol = Symbol::fixed(name, arity, Tag::fixed(arity, index));
            symbols.add(if tag::is_builtin(name, arity) { symbol.defined() } else { symbol });
        }
        tag::KNOWN_AC.iter().for_each(|&(name, index)| symbols.add(Symbol::ac(name, Tag::ac(index))));
        declared.iter().for_each(|&symbol| symbols.add(symbol));
        symbols
    }

    fn add(&mut self, symbol @ Symbol { name, arity, tag, number, role }: Symbol) {
        self.roles[tag.number()] |= role.0 | Role::by_name(name, arity).0;
        // Rules for variables and for numbered symbols are declared on their tags, which have no name.
        if tag.has_name_slot() && number.is_none() || tag == tag::FRESH_VARIABLE || self.family_of[tag.number()] != 0 {
            return;
        }
        let place = self.place_of(name);
        if self.by_name[place] == 0 {
            self.by_name[place] = self.families.len() as u32;
            let (key, name) = (name, plain_name(name));
            let spelling = Spelling::of(name, &self.operators);
            self.families.push(Family {
                key,
                name,
                spelling,
                short_name: ShortName::of(name, spelling),
                members: Vec::new(),
            });
        }
        let family = self.by_name[place];
        self.families[family as usize].members.push(symbol);
        match number {
            Some(number) => self.family_of_numbered[number as usize] = family,
            None => self.family_of[tag.number()] = family,
        }
        if arity.is_none() {
            // Its terms have no arguments to print.
            self.families[family as usize].short_name = None;
            self.add(Symbol::fixed(name, 0, tag.unit()));
        }
    }

    /// Where in `by_name` the name is, or would be.
    fn place_of(&self, name: &str) -> usize {
        let mask = self.by_name.len() - 1;
        let mut place = name.bytes().fold(0, |state, byte| super::mix(state, byte.into())) as usize & mask;
        while self.by_name[place] != 0 && self.families[self.by_name[place] as usize].key != name {
            place = (place + 1) & mask;
        }
        place
    }

    #[inline]
    fn family(&self, term: Ref<'_>) -> &Family {
        let family = match term.tag() {
            tag if tag.is_numbered() => self.family_of_numbered[term.slots()[0].view().int().unwrap_or(0) as usize],
            tag => self.family_of[tag.number()],
        };
        &self.families[family as usize]
    }

    /// The name of an atom or compound.
    #[inline]
    pub fn name<'a>(&self, term: Ref<'a>) -> Option<&'a str> {
        match term.tag() {
            tag::NAMED => term.slots()[0].view().string(),
            tag::NAMED_AC => term.bag()?.name()?.string(),
            _ => term.is_functor().then(|| self.family(term).name),
        }
    }

    /// The same as generated code has it, which differs for a private symbol.
    pub(crate) fn key<'a>(&self, term: Ref<'a>) -> Option<&'a str> {
        if self.is_private(term) { Some(self.family(term).key) } else { self.name(term) }
    }

    #[inline]
    pub(crate) fn is_private(&self, term: Ref<'_>) -> bool {
        let family = self.family(term);
        family.key.len() != family.name.len() && term.unboxed().is_none()
    }

    #[inline]
    pub(crate) fn is_ac(&self, name: &str) -> bool {
        is_ac(name) || self.declared_ac.contains(&name)
    }

    pub(crate) fn declares_ac(&self) -> bool {
        !self.declared_ac.is_empty()
    }

    pub(crate) fn operators(&self) -> &Operators {
        &self.operators
    }

    /// Only for a term whose slots are its arguments.
    #[inline]
    pub(crate) fn short_name(&self, term: Ref<'_>) -> Option<&ShortName> {
        self.families[self.family_of[term.tag().number()] as usize]
            .short_name
            .as_ref()
            .filter(|_| term.unboxed().is_none())
    }

    /// For an atom or compound.
    #[inline]
    pub(crate) fn spelling(&self, term: Ref<'_>) -> Spelling {
        match term.tag() {
            tag::NAMED | tag::NAMED_AC => Spelling::of(self.name(term).unwrap_or_default(), &self.operators),
            _ => self.family(term).spelling,
        }
    }

    #[inline(always)]
    pub fn role(&self, term: Ref<'_>) -> Role {
        match term.tag() {
            _ if term.unboxed().is_some() => Role(0),
            tag::NAMED | tag::NAMED_AC => self.role_by_name(term),
            tag => Role(self.roles[tag.number()]),
        }
    }

    #[inline(never)]
    fn role_by_name(&self, term: Ref<'_>) -> Role {
        Role::by_name(self.name(term).unwrap_or_default(), (term.tag() == tag::NAMED).then(|| term.arity()))
    }

    /// The functor of this name for so many arguments. An AC name is the operator for any number but 0.
    pub fn functor(&self, name: &str, arity: usize) -> Functor {
        let name = if name == "$::" && arity > 0 { "::" } else { name };
        let family = &self.families[self.by_name[self.place_of(name)] as usize];
        family.member(arity).unwrap_or_else(|| unknown(Term::from_string(name), arity))
    }

    /// The tag of [`Symbols::with_arity`], if that and the term's are plain ones of the program.
    #[inline]
    pub fn plain_tag_with_arity(&self, term: Ref<'_>, arity: usize) -> Option<Tag> {
        let is_plain = |tag: Tag| !tag.is_ac() && !tag.is_shared_by_names();
        let family = (term.is_functor() && is_plain(term.tag())).then(|| self.family(term))?;
        family
            .members
            .iter()
            .find(|member| member.arity == Some(arity))
            .map(|member| member.tag)
            .filter(|&tag| is_plain(tag))
    }

    /// The functor of the same name as an atom or compound, for so many arguments.
    pub fn with_arity(&self, term: Ref<'_>, arity: usize) -> Option<Functor> {
        let name = self.name(term)?;
        Some(self.family(term).member(arity).unwrap_or_else(|| self.functor(name, arity)))
    }
}

impl Family {
    fn member(&self, arity: usize) -> Option<Functor> {
        let symbol = self.members.iter().find(|member| member.arity.map_or(arity > 0, |own| own == arity))?;
        Some(symbol.number.map_or(Functor::Tagged(symbol.tag), |number| Functor::Numbered(symbol.tag, number)))
    }
}

fn unknown(name: Term, arity: usize) -> Functor {
    let is_ac = arity > 0 && name.view().string().is_some_and(|name| name.starts_with(['&', '~']));
    if is_ac { Functor::NamedAc(name) } else { Functor::Named(name) }
}

impl Functor {
    pub fn is_ac(&self) -> bool {
        match self {
            Functor::Tagged(tag) => tag.is_ac(),
            Functor::Numbered(..) | Functor::Named(_) => false,
            Functor::NamedAc(_) => true,
        }
    }

    /// A raw term of this functor, which was resolved for this many arguments. An AC term is flattened.
    pub fn build(&self, arguments: impl ExactSizeIterator<Item = Term>) -> Term {
        match self {
            Functor::Tagged(tag) if tag.is_ac() => crate::term::operands::gather(*tag, None, arguments),
            Functor::NamedAc(name) => crate::term::operands::gather(tag::NAMED_AC, Some(name), arguments),
            Functor::Tagged(tag) if arguments.len() == 0 => Term::atom(*tag),
            Functor::Tagged(tag) => Term::from_slots(*tag, arguments).raw(),
            Functor::Numbered(tag, number) => after_name(*tag, Term::small((*number).into()), arguments),
            Functor::Named(name) => after_name(tag::NAMED, name.clone(), arguments),
        }
    }
}

fn after_name(tag: Tag, name: Term, arguments: impl ExactSizeIterator<Item = Term>) -> Term {
    let len = 1 + arguments.len();
    let mut slots = std::iter::once(name).chain(arguments);
    Term::from_slots(tag, (0..len).map(|_| slots.next().expect("an exact length"))).raw()
}
