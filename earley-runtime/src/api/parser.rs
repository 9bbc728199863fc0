//! A grammar's entry point, and all that can be asked of it.

use crate::base::ids::{END, NO_MATCH, TokenKind};
use crate::budget::Budget;
use crate::engine::{Input, Program, check_length, checked_lexemes};
use crate::error::Error;
use crate::forest::{Forest, Form};
use crate::lexer::{Lexeme, Memo, Predicate, Predicates};
use crate::prefix::Describer;
use crate::push::{PushParser, Stream};
use crate::recovery::{self, Recovered, Recovery};
use crate::tables::Tables;
use crate::tree::view::View;
use crate::tree::{Buffers, Node, Tree};
use alloc::vec::Vec;
use core::{fmt, marker::PhantomData, ops::Range, panic::RefUnwindSafe};

impl Program {
    /// The parser of the entry point with this number.
    pub const fn parser<V>(&self, entry: u32) -> Parser<'_, V> {
        Parser {
            program: self,
            entry,
            budget: Budget::ENDLESS,
            recovery: Recovery::Local,
            predicates: None,
            root: PhantomData,
        }
    }
}

/// Parses texts from one entry point of a grammar. It holds no state, and is free to copy.
///
/// `V` is the typed view of the entry point's rule.
pub struct Parser<'g, V = Node<'g>> {
    pub(super) program: &'g Program,
    pub(super) entry: u32,
    pub(super) budget: Budget,
    pub(super) recovery: Recovery,
    predicates: Option<Predicates<'g>>,
    root: PhantomData<fn() -> V>,
}

impl<'g, V: View<'g>> Parser<'g, V> {
    /// The one reading of `text`.
    ///
    /// ```
    /// let grammar = earley_gen::Grammar::new(r#"list = "[" list ** "," "]";"#)?;
    /// assert_eq!(grammar.parser().parse("[[]]")?.to_string(), r#"(list "[" (list "[" "]") "]")"#);
    /// assert_eq!(grammar.parser().parse("[],").unwrap_err().span(), 2..3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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
    /// ```
    /// let grammar = earley_gen::Grammar::new(r#"e = e "-" e | "1";"#)?;
    /// assert_eq!(grammar.parser().forest("1-1-1-1")?.count().to_u64(), Some(5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the text is no sentence.
    pub fn forest<'a>(self, text: &'a str) -> Result<Forest<'a, V::At<'a>>, Error>
    where
        'g: 'a,
    {
        Ok(Forest::new(text, &self.program.tables, self.input(text, None)?.readings()?))
    }

    /// A tree for any text, and every error in it. A text without errors takes as long as with
    /// [`parse`](Self::parse).
    ///
    /// ```
    /// let grammar = earley_gen::Grammar::new(r#"list = "[" list ** "," "]";"#)?;
    /// let recovered = grammar.parser().recover("[[][]]")?;
    /// assert_eq!(recovered.errors()[0].edits()[0].text(), ",");
    /// assert_eq!(recovered.tree().node().children().count(), 5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Only at a limit.
    pub fn recover<'a>(self, text: &'a str) -> Result<Recovered<'a, V::At<'a>>, Error>
    where
        'g: 'a,
    {
        Ok(recovery::recover(&self.input(text, None)?, self.recovery)?.with_text(text, &self.program.tables))
    }

    /// Like [`parse`](Self::parse), on the tokens of your own lexer, each with its span in `text`.
    ///
    /// ```
    /// let grammar = earley_gen::Grammar::new("%extern WORD; words = WORD+;")?;
    /// let word = grammar.parser().token("WORD").unwrap();
    /// let tree = grammar.parser().parse_tokens("to be", [(word, 0..2), (word, 3..5)])?;
    /// assert_eq!(tree.to_string(), r#"(words "to" "be")"#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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
        let lexemes = checked_lexemes(self.program, text, &mut tokens.into_iter())?;
        let entries = self.input(text, Some(&lexemes))?.parse(Buffers::default())?;
        Ok(Tree::new(text, &self.program.tables, entries))
    }

    /// Like [`forest`](Self::forest), on the tokens of your own lexer.
    ///
    /// # Errors
    /// As for [`parse_tokens`](Self::parse_tokens), but never for ambiguity.
    pub fn forest_tokens<'a>(
        self,
        text: &'a str,
        tokens: impl IntoIterator<Item = (TokenKind, Range<usize>)>,
    ) -> Result<Forest<'a, V::At<'a>>, Error>
    where
        'g: 'a,
    {
        let lexemes = checked_lexemes(self.program, text, &mut tokens.into_iter())?;
        Ok(Forest::new(text, &self.program.tables, self.input(text, Some(&lexemes))?.readings()?))
    }

    /// Like [`recover`](Self::recover), on the tokens of your own lexer.
    ///
    /// # Errors
    /// Also if the spans do not fit, as for [`parse_tokens`](Self::parse_tokens).
    pub fn recover_tokens<'a>(
        self,
        text: &'a str,
        tokens: impl IntoIterator<Item = (TokenKind, Range<usize>)>,
    ) -> Result<Recovered<'a, V::At<'a>>, Error>
    where
        'g: 'a,
    {
        let lexemes = checked_lexemes(self.program, text, &mut tokens.into_iter())?;
        let mended = recovery::recover(&self.input(text, Some(&lexemes))?, self.recovery)?;
        Ok(mended.with_text(text, &self.program.tables))
    }
}

impl<'g, V> Parser<'g, V> {
    /// For tests: the forest as the chart builds it.
    #[doc(hidden)]
    pub fn __forest_by_chart(self, text: &'g str) -> Result<Forest<'g>, Error> {
        Ok(Forest::new(text, &self.program.tables, Form::Graph(self.input(text, None)?.graph()?)))
    }

    /// For the sampler: what guards make of these tokens.
    #[doc(hidden)]
    pub fn __refined(
        self,
        text: &str,
        mut tokens: impl Iterator<Item = (TokenKind, Range<usize>)>,
    ) -> Result<Vec<TokenKind>, Error> {
        Ok(checked_lexemes(self.program, text, &mut tokens)?.iter().map(|lexeme| lexeme.token).collect())
    }

    /// The same parser without typed views, which has the same type for every grammar.
    pub fn untyped(self) -> Parser<'g> {
        let Self { program, entry, budget, recovery, predicates, .. } = self;
        Parser { program, entry, budget, recovery, predicates, root: PhantomData }
    }

    /// The same parser, which [recovers](Self::recover) by this strategy. The default is [`Recovery::Local`].
    #[must_use]
    pub fn recovery(self, recovery: Recovery) -> Self {
        Self { recovery, ..self }
    }

    /// The same parser, which asks `holds` about each predicate `{…}?` of an ANTLR grammar. Without it, all hold.
    ///
    /// It may be asked in any order and more than once, so its answer must depend only on what it is told.
    ///
    /// ```
    /// let text = "grammar G; command: {isNew()}? 'new' | 'old';";
    /// let grammar = earley_gen::Builder::from_text("G.g4", text).load()?;
    /// assert!(grammar.parser().parse("new").is_ok());
    /// assert!(grammar.parser().predicates(&|it| it.code() != "isNew()").parse("new").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn predicates(self, holds: &'g (dyn Fn(&Predicate<'_>) -> bool + Sync + RefUnwindSafe)) -> Self {
        Self { predicates: Some(holds), ..self }
    }

    /// The token that the grammar spells so: `NUMBER`, or `"+"` with its quotes.
    pub fn token(self, spelling: &str) -> Option<TokenKind> {
        let tables = &self.program.tables;
        let mut kinds =
            (0..tables.lexer.first_skip).map(TokenKind).filter(|&kind| tables.lexer.is_own_token(kind));
        kinds.find(|&kind| tables.names.tokens.at(kind) == spelling)
    }

    /// How the grammar spells `token`, if it is one of its own.
    pub fn token_name(self, token: TokenKind) -> Option<&'g str> {
        self.program.tables.names.tokens.get(token.0)
    }

    /// Cuts `text` into the grammar's own tokens by longest match, whatever the rules allow.
    ///
    /// A lexer that adds `%extern` tokens can start from these.
    ///
    /// # Errors
    /// Where no token matches.
    pub fn lex(self, text: &str) -> Result<Vec<(TokenKind, Range<usize>)>, Error> {
        let (tables, mut lexer) = (&self.program.tables, self.input(text, None)?.lexer);
        let (all, mut tokens) = (tables.lexer.set(tables.lexer.readable), Vec::new());
        loop {
            lexer.scan_any(all);
            match lexer.current.token {
                END => return Ok(tokens),
                NO_MATCH => return Err(Describer::unmatched(tables, &mut lexer, all)),
                token => tokens.push((token, lexer.current.span())),
            }
        }
    }

    /// The same parser, which gives a [`Limit`](crate::ErrorKind::Limit) error rather than take more steps than these
    /// on one text. A step is an item of the chart, a link of the forest or a node of the tree. A text with more bytes
    /// than that is refused unread.
    ///
    /// A parser with a budget does without generated code, which counts nothing.
    ///
    /// ```
    /// let grammar = earley_gen::Grammar::new(r#"s = s s | "a";"#)?;
    /// let error = grammar.parser().max_steps(1000).forest(&"a".repeat(100)).unwrap_err();
    /// assert_eq!(error.message(), "the text passes the limit of 1000 steps");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn max_steps(self, steps: usize) -> Self {
        Self { budget: Budget { steps, ..self.budget }, ..self }
    }

    /// Like [`max_steps`](Self::max_steps), for the bytes that the chart, the forest and the tree hold. Arrays grow by
    /// doubling, and recovery holds several at once, so the process may reserve a few times as much.
    #[must_use]
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { budget: Budget { bytes, ..self.budget }, ..self }
    }

    /// The fewest tokens to insert, delete or replace to make `text` a sentence, unless that is more than
    /// `max_distance`.
    ///
    /// ```
    /// let grammar = earley_gen::Grammar::new(r#"list = "[" list ** "," "]";"#)?;
    /// assert_eq!(grammar.parser().distance("[[[]", 5)?, Some(1));
    /// assert_eq!(grammar.parser().distance(",,,,", 1)?, None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Past the limits of [`Recovery::Minimal`]. With a small `max_distance`, a longer text is refused only if
    /// it takes a search to tell.
    pub fn distance(self, text: &str, max_distance: usize) -> Result<Option<usize>, Error> {
        self.__distance_among(text, max_distance, &[])
    }

    /// For a classifier: in text that matches no token here, each token of the `others` counts.
    #[doc(hidden)]
    pub fn __distance_among(
        self,
        text: &str,
        max_distance: usize,
        others: &[Parser<'_>],
    ) -> Result<Option<usize>, Error> {
        // Any character is a token of some scannerless grammar, so those would cut every word of a grammar with tokens.
        let is_scannerless = |tables: &Tables| tables.lexer.is_scannerless == 1;
        let mut other_lexers = Vec::new();
        for other in others {
            if is_scannerless(self.tables()) || !is_scannerless(other.tables()) {
                other_lexers.push((&other.tables().lexer, Memo::default()));
            }
        }
        recovery::distance(&self.input(text, None)?, max_distance, other_lexers)
    }

    /// A parser that is given its text piece by piece.
    ///
    /// ```
    /// let grammar = earley_gen::Grammar::new(r#"list = "[" list ** "," "]";"#)?;
    /// let mut parser = grammar.parser().push_parser();
    /// parser.push("[[]")?;
    /// let next: Vec<_> = parser.expected().into_iter().filter_map(|token| grammar.parser().token_name(token)).collect();
    /// assert_eq!(next, [r#"",""#, r#""]""#]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn push_parser(self) -> PushParser<'g, V> {
        PushParser::new(Stream::new(self.program, self.entry, self.budget, self.predicates))
    }

    pub(crate) fn tables(self) -> &'g Tables {
        &self.program.tables
    }

    pub(crate) fn input<'a>(self, text: &'a str, given: Option<&'a [Lexeme]>) -> Result<Input<'a>, Error>
    where
        'g: 'a,
    {
        check_length(text.len(), self.budget)?;
        let mut lexer = self.program.lexer(text, given);
        lexer.memo.predicates = self.predicates;
        Ok(Input { program: self.program, entry: self.entry, budget: self.budget, lexer, observer: None })
    }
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
