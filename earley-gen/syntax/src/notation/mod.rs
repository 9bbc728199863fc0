//! Reads the `.earley` notation by recursive descent. After a syntax error it goes on at the next rule or directive.

pub mod directives;
pub mod lexemes;
pub mod lexer;
mod rules;

use crate::fault::Faults;
use crate::source::Source;
use crate::syntax::{Case, File, Inclusion, Name, Terminal};
use lexemes::{LINE_ENDS, Read, syntax_error};
use lexer::Kind;
use unicode_ident::is_xid_continue;

type Lexemes<'t> = lexemes::Lexemes<'t, Kind>;

/// For each lexeme, the doc comment before it.
struct Docs(Vec<Vec<String>>);

impl Docs {
    /// Takes the comment before the next lexeme.
    fn take(&mut self, lexemes: &Lexemes<'_>) -> Vec<String> {
        self.0.get_mut(lexemes.at).map(std::mem::take).unwrap_or_default()
    }
}

/// Reads all the files that are not foreign into one, with every definition as it is written.
pub fn read(source: &Source, faults: &mut Faults) -> File {
    let mut file = File::default();
    for piece in source.pieces().filter(|&piece| !source.is_foreign(piece)) {
        read_piece(&source.text[..piece.end], piece.start, &mut file, faults);
    }
    // A foreign file may be broken too, and only one set of unread words is kept.
    if file.unread_words.is_some() {
        for piece in source.pieces().filter(|&piece| source.is_foreign(piece)) {
            note_unread(&source.text[piece.range()], &mut file);
        }
    }
    file
}

/// The imports of one file.
pub fn inclusions(text: &str) -> Vec<Inclusion> {
    let mut file = File::default();
    if text.contains("%import") {
        // The errors are reported when all files are read together.
        read_piece(text, 0, &mut file, &mut Faults::default());
    }
    file.inclusions
}

fn read_piece(text: &str, start: usize, file: &mut File, faults: &mut Faults) {
    let (mut lexemes, docs) = lexer::lex_from(text, start, lexer::next);
    // Where the definition starts that an error has left unread, until the next one is reached.
    let (mut docs, mut unread) = (Docs(docs), None);
    lexemes.is_cut_short = is_cut_short;
    lexemes.read_all(faults, can_resume, |lexemes| {
        if let Some(start) = unread.take() {
            note_unread(&text[start..lexemes.last_span().end], file);
        }
        let rule_count = |file: &File| file.rules.len() + file.extensions.len();
        let (start, rules_before) = (lexemes.span().start, rule_count(file));
        let outcome = if lexemes.peek() == Some(&Kind::Directive("override".into())) {
            overriding(lexemes, &mut docs, file)
        } else {
            definition(lexemes, &mut docs, file)
        };
        let is_kept = rule_count(file) > rules_before;
        outcome.inspect_err(|_| unread = Some(if is_kept { lexemes.last_span().end } else { start }))
    });
    if let Some(start) = unread {
        note_unread(&text[start..], file);
    }
}

fn note_unread(text: &str, file: &mut File) {
    let words = text.split(|it| !is_xid_continue(it));
    file.unread_words.get_or_insert_default().extend(words.map(str::to_owned));
}

fn definition(lexemes: &mut Lexemes<'_>, docs: &mut Docs, file: &mut File) -> Read<()> {
    match lexemes.peek() {
        Some(Kind::Directive(_)) => directives::directive(lexemes, docs.take(lexemes), file),
        _ => rules::rule(lexemes, docs, file),
    }
}

/// Reads `%override`, and the definition after it.
fn overriding(lexemes: &mut Lexemes<'_>, docs: &mut Docs, file: &mut File) -> Read<()> {
    let comment = docs.take(lexemes);
    lexemes.at += 1;
    let start = lexemes.at;
    let is_directive = |name: &str| matches!(name, "token" | "word" | "skip" | "fragment");
    lexemes.at += usize::from(matches!(lexemes.peek(), Some(Kind::Directive(name)) if is_directive(name)));
    let (name, mark) = (lexemes.span(), head_mark(lexemes));
    if mark != Some("=") {
        let help = "write `%override name = …;`, with `%token`, `%word`, `%skip` or `%fragment` before the name if need be";
        return Err(Box::new(syntax_error(name, "expected a name and `=` after `%override`").help(help)));
    }
    lexemes.at = start;
    file.overrides.insert(name);
    docs.0[start] = [comment, docs.take(lexemes)].concat();
    definition(lexemes, docs, file)
}

/// Whether a rule's head or a directive of the file starts here.
pub fn is_at_definition(lexemes: &Lexemes<'_>) -> bool {
    match lexemes.peek() {
        Some(Kind::Directive(name)) => directives::NAMES.contains(&name.as_str()),
        _ => head_mark(lexemes).is_some(),
    }
}

/// The `=` or `|=` of the rule's head that starts here, if one does.
fn head_mark(lexemes: &Lexemes<'_>) -> Option<&'static str> {
    let is_mark = |distance, mark| lexemes.ahead(distance) == Some(&Kind::Mark(mark));
    let length = match lexemes.peek()? {
        Kind::Name(_) if is_mark(1, "<") => {
            let mut close = 2;
            while matches!(lexemes.ahead(close), Some(Kind::Name(_) | Kind::Mark(","))) {
                close += 1;
            }
            is_mark(close, ">").then_some(close + 1)?
        }
        Kind::Name(_) => 1,
        _ => return None,
    };
    if let Kind::Mark(mark @ ("=" | "|=")) = lexemes.ahead(length)? { Some(mark) } else { None }
}

fn starts_line(lexemes: &Lexemes<'_>) -> bool {
    lexemes.text[lexemes.last_span().end..lexemes.span().start].contains(LINE_ENDS)
}

fn is_cut_short(lexemes: &Lexemes<'_>) -> bool {
    is_at_definition(lexemes) && starts_line(lexemes)
}

/// It takes two signs of a new definition, since a lone `;` or `name =` in a broken line is more likely a literal
/// that lacks its quotes.
fn can_resume(lexemes: &Lexemes<'_>) -> bool {
    let (follows_end, starts_line) =
        (&lexemes.text[lexemes.last_span().range()] == ";", starts_line(lexemes));
    follows_end && starts_line || (follows_end || starts_line) && is_at_definition(lexemes)
}

/// Reads the lexemes that only this notation has.
impl Lexemes<'_> {
    fn eat_mark(&mut self, mark: &'static str) -> bool {
        self.eat(&Kind::Mark(mark))
    }

    fn eat_directive(&mut self, name: &str) -> bool {
        self.eat(&Kind::Directive(name.to_owned()))
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.eat(&Kind::Name(word.to_owned()))
    }

    fn expect_mark(&mut self, mark: &'static str) -> Read<()> {
        self.expect(&Kind::Mark(mark), mark)
    }

    /// A forgotten `;` is reported where it belongs, not on the next line.
    fn end_of_definition(&mut self, expected: &str) -> Read<()> {
        if self.eat_mark(";") {
            Ok(())
        } else if is_at_definition(self) || self.is_done() {
            Err(syntax_error(self.after_last(), "expected `;` to end this definition"))
        } else {
            Err(self.unexpected(expected))
        }
    }

    /// An unfinished definition must not take the head of the next, which would then go unread.
    fn name(&mut self, what: &str) -> Read<Name> {
        if is_cut_short(self) { Err(self.unexpected(what)) } else { self.head(what) }
    }

    /// Reads a name that a directive gives a literal or a pattern. Without one, it may be the head of the next rule.
    fn head_of_terminal(&mut self, what: &str) -> Read<Name> {
        if matches!(self.ahead(2), Some(Kind::Terminal(_))) { self.head(what) } else { self.name(what) }
    }

    /// Reads a name that `=` may follow.
    fn head(&mut self, what: &str) -> Read<Name> {
        let Some(Kind::Name(text)) = self.peek().cloned() else { return Err(self.unexpected(what)) };
        self.at += 1;
        Ok(Name { text, span: Some(self.last_span()) })
    }

    fn names(&mut self, what: &str) -> Read<Vec<Name>> {
        self.list(&Kind::Mark(","), |lexemes| lexemes.name(what))
    }

    /// Reads `in` and the rules after it, if that comes next.
    fn scope(&mut self) -> Read<Vec<Name>> {
        if self.eat_word("in") { self.names("the name of a rule") } else { Ok(Vec::new()) }
    }

    fn eat_terminal(&mut self) -> Option<Terminal> {
        let Kind::Terminal(terminal) = self.peek()?.clone() else { return None };
        self.at += 1;
        Some(terminal)
    }

    fn string(&mut self, what: &str) -> Read<String> {
        let (text, _) = self.take(what, |kind| match kind {
            Kind::Terminal(Terminal::Literal(text, Case::Exact)) => Some(text.clone()),
            _ => None,
        })?;
        Ok(text)
    }

    /// Reads a string that a person will see, so it may not be empty.
    fn message(&mut self, what: &str) -> Read<String> {
        let text = Some(self.string(what)?).filter(|text| !text.is_empty());
        text.ok_or_else(|| syntax_error(self.last_span(), format!("{what} is empty")))
    }
}
