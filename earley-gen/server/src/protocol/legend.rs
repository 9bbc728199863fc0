//! The protocol's names for colours and for kinds of symbols.

use lsp_types::{SemanticTokensFullOptions, SemanticTokensLegend, SemanticTokensOptions, SymbolKind};

/// The protocol's types of semantic tokens. Editors' themes know no others.
const TYPES: [&str; 23] = [
    "namespace",
    "type",
    "class",
    "enum",
    "interface",
    "struct",
    "typeParameter",
    "parameter",
    "variable",
    "property",
    "enumMember",
    "event",
    "function",
    "method",
    "macro",
    "keyword",
    "modifier",
    "comment",
    "string",
    "number",
    "regexp",
    "operator",
    "decorator",
];

const MODIFIERS: [&str; 10] = [
    "declaration",
    "definition",
    "readonly",
    "static",
    "deprecated",
    "abstract",
    "async",
    "modification",
    "documentation",
    "defaultLibrary",
];

/// Each kind of symbol, with the type that its name is coloured as.
const KINDS: [(&str, SymbolKind, &str); 19] = [
    ("module", SymbolKind::MODULE, "namespace"),
    ("namespace", SymbolKind::NAMESPACE, "namespace"),
    ("package", SymbolKind::PACKAGE, "namespace"),
    ("class", SymbolKind::CLASS, "class"),
    ("method", SymbolKind::METHOD, "method"),
    ("property", SymbolKind::PROPERTY, "property"),
    ("field", SymbolKind::FIELD, "property"),
    ("constructor", SymbolKind::CONSTRUCTOR, "method"),
    ("enum", SymbolKind::ENUM, "enum"),
    ("interface", SymbolKind::INTERFACE, "interface"),
    ("function", SymbolKind::FUNCTION, "function"),
    ("variable", SymbolKind::VARIABLE, "variable"),
    ("constant", SymbolKind::CONSTANT, "variable"),
    ("key", SymbolKind::KEY, "property"),
    ("enumMember", SymbolKind::ENUM_MEMBER, "enumMember"),
    ("struct", SymbolKind::STRUCT, "struct"),
    ("event", SymbolKind::EVENT, "event"),
    ("operator", SymbolKind::OPERATOR, "operator"),
    ("typeParameter", SymbolKind::TYPE_PARAMETER, "typeParameter"),
];

/// An index into `TYPES`, and a bit for each of the `MODIFIERS`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Colour {
    pub kind: u32,
    pub modifiers: u32,
}

impl Colour {
    pub fn new(kind: &str, modifiers: &[&str]) -> Result<Self, String> {
        let add = |bits, modifier: &&str| index_among(&MODIFIERS, modifier).map(|index| bits | 1 << index);
        Ok(Self { kind: index_among(&TYPES, kind)?, modifiers: modifiers.iter().try_fold(0, add)? })
    }
}

/// The capability of colouring a whole text, or a range of one.
pub fn capability() -> SemanticTokensOptions {
    let legend = SemanticTokensLegend {
        token_types: TYPES.map(Into::into).into(),
        token_modifiers: MODIFIERS.map(Into::into).into(),
    };
    let full = Some(SemanticTokensFullOptions::Bool(true));
    SemanticTokensOptions { legend, full, range: Some(true), ..Default::default() }
}

/// The kind that is called so, and the colour of such a symbol's name.
pub fn symbol_kind(name: &str) -> Result<(SymbolKind, Colour), String> {
    let (_, kind, colour) = KINDS[index_among(&KINDS.map(|it| it.0), name)? as usize];
    Ok((kind, Colour::new(colour, &["declaration"])?))
}

fn index_among(names: &[&str], name: &str) -> Result<u32, String> {
    let index = names.iter().position(|&it| it == name);
    index.map(|index| index as u32).ok_or_else(|| format!("`{name}` is not one of {}", names.join(", ")))
}
