//! Bytes of a text to the protocol's lines and columns, and back.

use cadmium_runtime::syntax::Span;
use lsp_types::{Position, PositionEncodingKind, Range};

/// What a column counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The editor's favourite.
    pub fn choose(offered: &[PositionEncodingKind]) -> Encoding {
        let named =
            |kind| [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32].into_iter().find(|own| own.kind() == kind);
        offered.iter().cloned().find_map(named).unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn width(self, character: char) -> u32 {
        match self {
            Encoding::Utf8 => character.len_utf8() as u32,
            Encoding::Utf16 => character.len_utf16() as u32,
            Encoding::Utf32 => 1,
        }
    }
}

/// Its lines end in `\n`, as the compiler's do, which changes no line or column.
#[derive(Debug)]
pub struct Text {
    text: String,
    encoding: Encoding,
    /// Bytes with their positions: the start of each line, and enough more that no long line is ever counted.
    marks: Vec<(usize, Position)>,
}

const MARK_DISTANCE: usize = 256;

impl Text {
    pub fn new(text: &str, encoding: Encoding) -> Text {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let (mut marks, mut position) = (vec![(0, Position::new(0, 0))], Position::new(0, 0));
        for (at, character) in text.char_indices() {
            position = match character {
                '\n' => Position::new(position.line + 1, 0),
                _ => Position::new(position.line, position.character + encoding.width(character)),
            };
            if position.character == 0 || at >= marks[marks.len() - 1].0 + MARK_DISTANCE {
                marks.push((at + character.len_utf8(), position));
            }
        }
        Text { text, encoding, marks }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn position(&self, offset: usize) -> Position {
        let (start, Position { line, character }) = self.marks[self.marks.partition_point(|mark| mark.0 <= offset) - 1];
        let before = self.text[start..].char_indices().take_while(|(at, _)| start + at < offset);
        Position::new(line, character + before.map(|(_, character)| self.encoding.width(character)).sum::<u32>())
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start()), self.position(span.end()))
    }

    /// A position beyond its line, or beyond the text, is the end of that.
    pub fn offset(&self, position: Position) -> usize {
        let (start, mut reached) = self.marks[self.marks.partition_point(|mark| mark.1 <= position) - 1];
        let is_there = |&(_, character): &(usize, char)| {
            reached.character += self.encoding.width(character);
            character == '\n' || reached > position
        };
        self.text[start..].char_indices().find(is_there).map_or(self.text.len(), |(at, _)| start + at)
    }

    /// Without a range, all of it is replaced.
    pub fn edit(&mut self, range: Option<Range>, new: &str) {
        let (start, end) =
            range.map_or((0, self.text.len()), |range| (self.offset(range.start), self.offset(range.end)));
        self.text.replace_range(start.min(end)..start.max(end), new);
        *self = Text::new(&self.text, self.encoding);
    }
}
