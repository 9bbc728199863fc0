//! A grammar's entry point, and the choice of engine.

use crate::descent::{Descent, Step};
use crate::earley::{self, Mode, Outcome, Work};
use crate::error::{Error, ErrorKind};
use crate::forest::Forest;
use crate::ids::{END, NO_MATCH, TokenKind};
use crate::lexer::{Lexeme, Lexer, Scan, text_start};
use crate::tables::Tables;
use crate::tree::{Buffers, Builder, Entry, Node, Tree};
use crate::view::View;
use alloc::{format, vec::Vec};
use core::{fmt, marker::PhantomData, ops::Range};

/// Offsets have 32 bits.
const MAX_TEXT: usize = (1 << 31) - 1;

/// A compiled grammar.
#[doc(hidden)]
#[derive(Debug)]
pub struct Program {
    pub tables: Tables,
    pub code: Code,
}

/// The parts of a parser that can be emitted as code. The tables serve without them.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Code {
    pub scan: Option<Scan>,
    /// Recursive descent from each entry point, if the grammar allows it.
    pub descents: &'static [fn(&mut Descent<'_>) -> Step],
}

impl Program {
    pub const fn parser<V>(&self, entry: u32) -> Parser<'_, V> {
        Parser { program: self, entry, root: PhantomData }
    }
}

/// Parses texts from one entry point of a grammar. It holds no state, and is free to copy.
///
/// `V` is the typed view of the entry point's rule.
pub struct Parser<'g, V = Node<'g>> {
    program: &'g Program,
    entry: u32,
    root: PhantomData<fn() -> V>,
}

impl<'g, V: View<'g>> Parser<'g, V> {
    /// The one reading of `text`.
    ///
    /// # Errors
    /// If the text is no sentence, or has several readings that the grammar does not settle.
    pub fn parse<'a>(self, text: &'a str) -> Result<Tree<'a, V::At<'a>>, Error>
    where
        'g: 'a,
    {
        self.parse_with(text, Buffers::default())
    }

    /// Like [`parse`](Self::parse), in the memory of an earlier tree. That saves an allocation on each of many
    /// small texts.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse).
    pub fn parse_with<'a>(self, text: &'a str, buffers: Buffers) -> Result<Tree<'a, V::At<'a>>, Error>
    where
        'g: 'a,
    {
        let entries = self.input(text, None)?.parse(buffers)?;
        Ok(Tree::new(text, &self.program.tables, entries))
    }

    /// Every reading of `text` that precedence allows.
    ///
    /// # Errors
    /// If the text is no sentence.
    pub fn forest<'a>(self, text: &'a str) -> Result<Forest<'a, V::At<'a>>, Error>
    where
        'g: 'a,
    {
        let graph = self.input(text, None)?.graph()?;
        Ok(Forest::new(text, &self.program.tables, graph))
    }

    /// Like [`parse`](Self::parse), on the tokens of your own lexer, each with its span in `text`.
    ///
    /// # Errors
    /// Also if spans overlap, run backwards, or do not fit the text. They may be empty.
    pub fn parse_tokens<'a>(
        self,
        text: &'a str,
        tokens: impl IntoIterator<Item = (TokenKind, Range<usize>)>,
    ) -> Result<Tree<'a, V::At<'a>>, Error>
    where
        'g: 'a,
    {
        let lexemes = checked_lexemes(&self.program.tables, text, &mut tokens.into_iter())?;
        let entries = self.input(text, Some(&lexemes))?.parse(Buffers::default())?;
        Ok(Tree::new(text, &self.program.tables, entries))
    }

    /// Like [`forest`](Self::forest), on the tokens of your own lexer.
    ///
    /// # Errors
    /// As for [`parse_tokens`](Self::parse_tokens), but never for ambiguity.
    pub fn forest_of_tokens<'a>(
        self,
        text: &'a str,
        tokens: impl IntoIterator<Item = (TokenKind, Range<usize>)>,
    ) -> Result<Forest<'a, V::At<'a>>, Error>
    where
        'g: 'a,
    {
        let lexemes = checked_lexemes(&self.program.tables, text, &mut tokens.into_iter())?;
        let graph = self.input(text, Some(&lexemes))?.graph()?;
        Ok(Forest::new(text, &self.program.tables, graph))
    }
}

impl<'g, V> Parser<'g, V> {
    /// The token that the grammar spells so: `NUMBER`, or `"+"` with its quotes.
    pub fn token(self, spelling: &str) -> Option<TokenKind> {
        let tables = &self.program.tables;
        let mut kinds = (NO_MATCH.0 + 1..tables.lexer.first_skip).map(TokenKind);
        kinds.find(|&kind| tables.names.tokens.at(kind) == spelling)
    }

    /// Cuts `text` into the grammar's own tokens by longest match, whatever the rules allow.
    ///
    /// A lexer that adds `%extern` tokens can start from these.
    ///
    /// # Errors
    /// Where no token matches.
    pub fn lex(self, text: &str) -> Result<Vec<(TokenKind, Range<usize>)>, Error> {
        let Input { mut lexer, .. } = self.input(text, None)?;
        let tables = &self.program.tables;
        let mut all = alloc::vec![0; tables.lexer.set_width as usize];
        (NO_MATCH.0 + 1..tables.lexer.first_skip).for_each(|token| crate::bits::insert(&mut all, token));
        let mut tokens = Vec::new();
        loop {
            lexer.scan(&all);
            match lexer.current {
                Lexeme { token: END, .. } => return Ok(tokens),
                Lexeme { token: NO_MATCH, .. } => return Err(Error::unexpected(tables, &lexer, 0, &all)),
                Lexeme { token, start, end } => tokens.push((token, start as usize..end as usize)),
            }
        }
    }

    fn input<'a>(self, text: &'a str, given: Option<&'a [Lexeme]>) -> Result<Input<'a>, Error>
    where
        'g: 'a,
    {
        if text.len() > MAX_TEXT {
            let message = format!("the text is longer than the limit of {MAX_TEXT} bytes");
            return Err(Error::new(ErrorKind::Limit, text, 0..0, message));
        }
        let lexer = Lexer::new(&self.program.tables.lexer, text, given);
        Ok(Input { program: self.program, entry: self.entry, lexer })
    }
}

/// A text before an entry point. It has no type parameter, so the engines are compiled only once.
pub(crate) struct Input<'a> {
    pub program: &'a Program,
    pub entry: u32,
    pub lexer: Lexer<'a>,
}

impl Input<'_> {
    fn parse(&self, buffers: Buffers) -> Result<Vec<Entry>, Error> {
        let (step, tree) = self.descend(self.builder(buffers));
        match step {
            Some(()) => Ok(tree.entries),
            None => self.earley(tree, Mode::StackAndChart, &mut Work::default()),
        }
    }

    fn builder(&self, buffers: Buffers) -> Builder {
        let text = self.lexer.text;
        Builder::new(buffers.0, text.len() / 8 + 64, text)
    }

    /// On failure the builder comes back empty, for the Earley engine to use.
    fn descend(&self, tree: Builder) -> (Step, Builder) {
        let descend = self.program.code.descents.get(self.entry as usize);
        let Some(descend) = descend.filter(|_| !self.lexer.has_given_tokens() || self.has_externs()) else {
            return (None, tree);
        };
        let mut descent = Descent { lexer: self.lexer.clone(), tree };
        let step = descend(&mut descent);
        if step.is_none() {
            descent.tree.entries.clear();
            descent.tree.last_end = text_start(self.lexer.text);
        }
        (step, descent.tree)
    }

    /// Only then does the generated scanner look for given tokens.
    fn has_externs(&self) -> bool {
        self.program.tables.lexer.extern_count > 0
    }

    fn earley(&self, tree: Builder, mode: Mode, work: &mut Work) -> Result<Vec<Entry>, Error> {
        match earley::run(self, tree, mode, work)? {
            Outcome::Tree(entries) => Ok(entries),
            Outcome::Forest(graph) => graph.pick(self.lexer.text, &self.program.tables),
        }
    }

    fn graph(&self) -> Result<crate::forest::Graph, Error> {
        match earley::run(self, self.builder(Buffers::default()), Mode::ChartOnly, &mut Work::default())? {
            Outcome::Forest(graph) => Ok(graph),
            Outcome::Tree(_) => unreachable!("only the stack writes a tree"),
        }
    }
}

fn checked_lexemes(
    tables: &Tables,
    text: &str,
    tokens: &mut dyn Iterator<Item = (TokenKind, Range<usize>)>,
) -> Result<Vec<Lexeme>, Error> {
    let mut lexemes = Vec::with_capacity(tokens.size_hint().0);
    let mut last_end = 0;
    for (token, span) in tokens {
        let fault = if !(NO_MATCH.0 + 1..tables.lexer.first_skip).contains(&token.0) {
            "is not a token of this grammar"
        } else if text.get(span.clone()).is_none() {
            "is not a stretch of whole characters in the text"
        } else if span.start < last_end {
            "starts before the token before it ends"
        } else {
            last_end = span.end;
            lexemes.push(Lexeme { token, start: span.start as u32, end: span.end as u32 });
            continue;
        };
        let message = format!("token number {}, at bytes {span:?}, {fault}", lexemes.len() + 1);
        return Err(Error::new(ErrorKind::Encoding, text, last_end..last_end, message));
    }
    Ok(lexemes)
}

impl<V> Clone for Parser<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Parser<'_, V> {}

impl<V> fmt::Debug for Parser<'_, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = &self.program.tables.names;
        out.debug_tuple("Parser").field(&names.rules.at(names.entry_rule.at(self.entry))).finish()
    }
}

/// Runs one engine alone, so that tests can compare them and count their steps.
#[doc(hidden)]
pub mod hooks {
    use super::{Buffers, Error, Mode, Parser, Tree, Work};

    /// The tree, if recursive descent gets there without help.
    pub fn descent_only<'a, V>(parser: Parser<'a, V>, text: &'a str) -> Option<Tree<'a>> {
        let input = parser.input(text, None).ok()?;
        let (step, tree) = input.descend(input.builder(Buffers::default()));
        step.map(|()| Tree::new(text, &parser.program.tables, tree.entries))
    }

    pub fn earley_only<'a, V>(
        parser: Parser<'a, V>,
        text: &'a str,
        mode: Mode,
        work: &mut Work,
    ) -> Result<Tree<'a>, Error> {
        let input = parser.input(text, None)?;
        Ok(Tree::new(
            text,
            &parser.program.tables,
            input.earley(input.builder(Buffers::default()), mode, work)?,
        ))
    }
}
