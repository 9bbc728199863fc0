//! Lays tokens out as Rust that a person can read.
//!
//! It goes by tokens alone, and knows only the shapes that the emitter writes. A real formatter needs all of `syn`,
//! which would add seconds to every user's cold build.

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};

/// A list goes on in a new line once it is past this column.
const WIDTH: usize = 100;
/// What an expression or a type can follow, so that a bracket or a `::` after it starts something new.
const KEYWORDS: [&str; 11] =
    ["as", "else", "for", "if", "in", "let", "match", "mut", "return", "use", "while"];

pub(super) fn print(tokens: TokenStream) -> String {
    let mut printer = Printer::default();
    printer.sequence(tokens, Delimiter::Brace);
    printer.out + "\n"
}

#[derive(Default)]
struct Printer {
    out: String,
    line_start: usize,
    indent: usize,
}

enum Piece {
    /// A name, a lifetime or a literal.
    Word(String),
    Operator(String),
    Group(Group),
}

/// What stands between the last piece and the next.
#[derive(Clone, Copy, PartialEq)]
enum Gap {
    Nothing,
    /// A blank, unless the next piece carries the operand on, as a call or a path does.
    AfterOperand,
    Blank,
    Line,
}

impl Printer {
    /// Within braces, each item, statement, arm and field has a line.
    fn sequence(&mut self, tokens: TokenStream, around: Delimiter) {
        let (pieces, is_block) = (pieces(tokens), around == Delimiter::Brace);
        let (mut gap, mut generics, mut index) = (Gap::Nothing, 0, 0);
        let mut in_parameters = false;
        while let Some(piece) = pieces.get(index) {
            let before = index.checked_sub(1).map_or("", |before| pieces[before].text());
            index += 1;
            let next = pieces.get(index);
            gap = match piece {
                Piece::Word(word) => {
                    self.write(gap, word);
                    if KEYWORDS.contains(&word.as_str()) { Gap::Blank } else { Gap::AfterOperand }
                }
                Piece::Group(group) if group.delimiter() == Delimiter::Brace && before != "::" => {
                    self.block(if gap == Gap::Line { gap } else { Gap::Blank }, group);
                    let goes_on =
                        next.is_some_and(|next| matches!(next.text(), "else" | "," | ";" | "." | "?"));
                    if goes_on { Gap::AfterOperand } else { Gap::Line }
                }
                Piece::Group(group) => {
                    self.brackets(gap.closed(), group);
                    Gap::AfterOperand
                }
                Piece::Operator(operator) => match (operator.as_str(), next) {
                    ("#", Some(Piece::Group(attribute))) => {
                        self.attribute(gap, attribute);
                        index += 1;
                        Gap::Line
                    }
                    ("<", _)
                        if takes_arguments(before) || next.is_some_and(|it| it.text().starts_with('\'')) =>
                    {
                        generics += 1;
                        self.write(gap.closed(), "<");
                        Gap::Nothing
                    }
                    (">" | ">>", _) if generics >= operator.len() => {
                        generics -= operator.len();
                        self.write(gap.closed(), operator);
                        Gap::AfterOperand
                    }
                    ("|", _) if in_parameters || gap != Gap::AfterOperand => {
                        self.write(gap.closed(), "|");
                        in_parameters = !in_parameters;
                        if in_parameters { Gap::Nothing } else { Gap::Blank }
                    }
                    ("," | ";", _) => {
                        self.write(gap.closed(), operator);
                        let ends_line = is_block && generics == 0 && !in_parameters;
                        if ends_line || generics == 0 && self.out.len() - self.line_start > WIDTH {
                            Gap::Line
                        } else {
                            Gap::Blank
                        }
                    }
                    _ => self.operator(gap, operator),
                },
            };
        }
    }

    fn operator(&mut self, gap: Gap, operator: &str) -> Gap {
        let (before, after) = match operator {
            "." | "::" | ".." | "..=" | "!" => (gap.closed(), Gap::Nothing),
            "?" => (gap.closed(), Gap::AfterOperand),
            ":" => (gap.closed(), Gap::Blank),
            "&" | "*" | "-" if gap != Gap::AfterOperand => (gap, Gap::Nothing),
            // `..` and `=>` must not run together.
            _ if self.out.ends_with('.') => (Gap::Blank, Gap::Blank),
            _ => (gap, Gap::Blank),
        };
        self.write(before, operator);
        after
    }

    fn block(&mut self, gap: Gap, group: &Group) {
        self.write(gap, "{");
        if !group.stream().is_empty() {
            self.indent += 1;
            self.write(Gap::Line, "");
            self.sequence(group.stream(), Delimiter::Brace);
            self.indent -= 1;
            self.write(Gap::Line, "");
        }
        self.out.push('}');
    }

    fn brackets(&mut self, gap: Gap, group: &Group) {
        let (open, close) = match group.delimiter() {
            Delimiter::Bracket => ("[", "]"),
            Delimiter::Brace => ("{", "}"),
            Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
        };
        self.write(gap, open);
        self.indent += 1;
        self.sequence(group.stream(), Delimiter::Parenthesis);
        self.indent -= 1;
        self.out += close;
    }

    fn attribute(&mut self, gap: Gap, group: &Group) {
        if let [Piece::Word(name), _, Piece::Word(literal)] = &pieces(group.stream())[..]
            && let Some(text) = comment(literal).filter(|_| name == "doc")
        {
            return self.write(gap, &format!("///{text}"));
        }
        self.write(gap, "#");
        self.brackets(Gap::Nothing, group);
    }

    fn write(&mut self, gap: Gap, text: &str) {
        match gap {
            Gap::Nothing => {}
            Gap::AfterOperand | Gap::Blank => self.out.push(' '),
            Gap::Line => {
                self.out.push('\n');
                self.line_start = self.out.len();
                (0..self.indent).for_each(|_| self.out += "    ");
            }
        }
        self.out += text;
    }
}

impl Gap {
    /// Before a piece that carries an operand on.
    fn closed(self) -> Self {
        if self == Self::AfterOperand { Self::Nothing } else { self }
    }
}

impl Piece {
    fn text(&self) -> &str {
        match self {
            Self::Word(text) | Self::Operator(text) => text,
            Self::Group(_) => "",
        }
    }
}

fn pieces(tokens: TokenStream) -> Vec<Piece> {
    let (mut pieces, mut joined) = (Vec::new(), String::new());
    for token in tokens {
        match token {
            TokenTree::Group(group) => pieces.push(Piece::Group(group)),
            TokenTree::Punct(punct) => {
                joined.push(punct.as_char());
                if punct.spacing() == Spacing::Alone {
                    pieces.push(Piece::Operator(std::mem::take(&mut joined)));
                }
            }
            word => pieces.push(Piece::Word(std::mem::take(&mut joined) + &word.to_string())),
        }
    }
    pieces
}

/// Whether a `<` after this word opens the arguments of a type, and is no comparison.
fn takes_arguments(word: &str) -> bool {
    word == "::" || word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase)
}

/// The text of a string literal, if a line comment can say the same.
fn comment(literal: &str) -> Option<String> {
    let mut characters = literal[literal.find('"')? + 1..literal.rfind('"')?].chars();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        text.push(match character {
            '\\' if literal.starts_with('"') => {
                characters.next().filter(|it| matches!(it, '"' | '\'' | '\\'))?
            }
            plain => plain,
        });
    }
    (text.is_empty() || text.starts_with(' ')).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::print;
    use quote::quote;

    #[test]
    fn code_reads_as_usual() {
        let code = quote! {
            /// A "doc".
            #[inline]
            pub fn f<'t>(a: &mut Option<Vec<u8>>) -> ::a::B<'t, u8> {
                'again: loop { match g(|x, y| -x * y)? { 1..=2 | 4 if a < b => continue 'again, 5.. => {} } }
            }
        };
        let wanted = r#"/// A "doc".
#[inline]
pub fn f<'t>(a: &mut Option<Vec<u8>>) -> ::a::B<'t, u8> {
    'again: loop {
        match g(|x, y| -x * y)? {
            1..=2 | 4 if a < b => continue 'again,
            5.. => {}
        }
    }
}
"#;
        assert_eq!(print(code), wanted);
    }

    #[test]
    fn a_doc_is_a_comment_only_if_it_cannot_leave_its_line() {
        for text in [" a\nfn b() {}", " a\rb", " \u{202e}", "/ a"] {
            assert!(print(quote!(#[doc = #text])).starts_with("#[doc = \""), "{text:?}");
        }
        let text = r#" "a" \ 'b'"#;
        assert_eq!(print(quote!(#[doc = #text])), format!("///{text}\n"));
    }
}
