//! A grammar's text: its files, spans in it, and how it is decoded from bytes.

use std::ops::Range;

/// The files of a grammar as one text, in which each imported file follows its first `%import`, and each file that is
/// given with the first follows at the end. Spans are offsets into that text, so their order is that of "the earlier wins".
#[derive(Clone, Debug, Default)]
pub struct Source {
    /// The name of the first file.
    pub name: String,
    pub text: String,
    pub files: Vec<SourceFile>,
    /// A file is cut after each `%import`, so no definition is in two pieces.
    pieces: Vec<Piece>,
}

/// Files are numbered in the order in which they are opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The name that diagnostics show.
    pub name: String,
    pub text: String,
    pub imports: Vec<FileId>,
    /// Whether it is in another notation than the file that imports it. It is then one piece.
    pub is_foreign: bool,
}

#[derive(Clone, Copy, Debug)]
struct Piece {
    span: Span,
    file: FileId,
    /// Where it starts in its file.
    offset: usize,
}

impl FileId {
    pub const ROOT: Self = Self(0);
}

impl Source {
    /// A source of one file.
    pub fn new(name: String, text: String) -> Self {
        let (mut source, length) = (Self::default(), text.len());
        let file = source.add_file(name, text);
        source.append(file, 0..length);
        source
    }

    /// All of the file's text must then be appended.
    pub fn add_file(&mut self, name: String, text: String) -> FileId {
        if self.files.is_empty() {
            self.name.clone_from(&name);
        }
        self.files.push(SourceFile { name, text, imports: Vec::new(), is_foreign: false });
        FileId(self.files.len() as u32 - 1)
    }

    pub fn add_import(&mut self, importer: FileId, imported: FileId) {
        let imports = &mut self.files[importer.0 as usize].imports;
        imports.extend((!imports.contains(&imported)).then_some(imported));
    }

    /// Adds a part of a file to the text, and tells where it starts there.
    pub fn append(&mut self, file: FileId, part: Range<usize>) -> usize {
        // With a gap between them, an empty span at the end of a piece is not in the next.
        self.text.extend(self.pieces.last().map(|_| '\n'));
        let (start, offset) = (self.text.len(), part.start);
        self.text += &self.files[file.0 as usize].text[part];
        self.pieces.push(Piece { span: Span::from(start..self.text.len()), file, offset });
        start
    }

    pub fn file(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }

    pub fn pieces(&self) -> impl Iterator<Item = Span> {
        self.pieces.iter().map(|piece| piece.span)
    }

    pub fn is_foreign(&self, span: Span) -> bool {
        self.file(self.locate(span).0).is_foreign
    }

    /// The file that a span is in, and the span there.
    pub fn locate(&self, span: Span) -> (FileId, Span) {
        let piece = self.pieces[self.pieces.partition_point(|piece| piece.span.start <= span.start) - 1];
        let inside = |at: usize| at.clamp(piece.span.start, piece.span.end) - piece.span.start + piece.offset;
        (piece.file, Span::from(inside(span.start)..inside(span.end)))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn empty(at: usize) -> Self {
        Self { start: at, end: at }
    }

    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start, end: range.end }
    }
}

/// Reads UTF-8, UTF-16 or UTF-32, and drops a byte-order mark. Without a mark, the first character is taken to be
/// ASCII, and the zero bytes around it tell the encoding.
///
/// On failure gives the text up to the fault, and the encoding that it is not valid in.
pub fn decode(bytes: &[u8]) -> Result<String, (String, &'static str)> {
    let (width, is_big_endian, encoding) = encoding_of(bytes);
    let units = bytes.chunks_exact(width).map(|unit| {
        let push = |code: u32, &byte: &u8| code << 8 | u32::from(byte);
        if is_big_endian { unit.iter().fold(0, push) } else { unit.iter().rfold(0, push) }
    });
    let text: String = match width {
        1 => bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()).to_owned(),
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map_while(Result::ok).collect(),
        _ => units.map_while(char::from_u32).collect(),
    };
    let decoded_units = match width {
        1 => text.len(),
        2 => text.encode_utf16().count(),
        _ => text.chars().count(),
    };
    let text = text.trim_start_matches('\u{feff}').to_owned();
    if decoded_units * width == bytes.len() { Ok(text) } else { Err((text, encoding)) }
}

/// The bytes in a unit of the encoding that [`decode`] reads, whether they are big-endian, and its name.
pub fn encoding_of(bytes: &[u8]) -> (usize, bool, &'static str) {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => (4, false, "UTF-32"),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => (4, true, "UTF-32"),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => (2, false, "UTF-16"),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => (2, true, "UTF-16"),
        _ => (1, false, "UTF-8"),
    }
}

/// Whether it is white space, or invisible in an editor: the byte-order mark of a concatenated file, a zero-width
/// space from a web page, or the character with which DOS ends a file.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// The message for a character that starts no token.
pub fn stray(character: char) -> String {
    let typed = match character {
        '“' | '”' | '„' => "\"",
        '‘' | '’' | '‚' => "'",
        '‐'..='—' | '−' => "-",
        '→' => "->",
        _ => return format!("{character:?} has no meaning here"),
    };
    format!("`{character}` is typeset text; write `{typed}`")
}
