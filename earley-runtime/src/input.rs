//! A text before an entry point, and the choice of engine.

use crate::budget::Budget;
use crate::descent::{Descent, Step};
use crate::earley::{self, Mode, Outcome, Work};
use crate::error::{Error, ErrorKind};
use crate::forest::{Findings, Graph, Terms};
use crate::ids::{END, NO_MATCH, TokenKind};
use crate::lexer::{Lexeme, Lexer, text_start};
use crate::parser::Program;
use crate::prefix::{Describer, Reader};
use crate::recovery;
use crate::tables::Tables;
use crate::tree::{Buffers, Builder, Entry};
use alloc::{format, vec::Vec};
use core::ops::Range;

/// Offsets have 32 bits.
const MAX_TEXT: usize = (1 << 31) - 1;

/// It has no type parameter, so the engines are compiled only once.
pub(crate) struct Input<'a> {
    pub program: &'a Program,
    pub entry: u32,
    pub budget: Budget,
    pub lexer: Lexer<'a>,
}

/// Each byte is a step, so that a budget also bounds the lexer's work.
pub(crate) fn check_length(length: usize, budget: Budget) -> Result<(), Error> {
    if length > MAX_TEXT {
        let message = format!("the text is longer than the limit of {MAX_TEXT} bytes");
        return Err(Error::new(ErrorKind::Limit, "", 0..0, message));
    }
    budget.check("", 0, length, 0)
}

impl Input<'_> {
    pub fn parse(&self, buffers: Buffers) -> Result<Vec<Entry>, Error> {
        self.attempt(buffers)?.ok_or_else(|| self.rejection())
    }

    /// `None` if the text is no sentence.
    pub fn attempt(&self, buffers: Buffers) -> Result<Option<Vec<Entry>>, Error> {
        let (step, tree) = self.descend(self.builder(buffers));
        match step {
            Some(()) => Ok(Some(tree.entries)),
            None => self.earley(tree, Mode::StackAndChart, &mut Work::default(), None),
        }
    }

    /// Why the text is no sentence.
    #[cold]
    pub fn rejection(&self) -> Error {
        let (tables, mut lexer) = (&self.program.tables, self.lexer.clone());
        let mut reader = Reader::new(tables, &tables.rules, self.entry, lexer.first_place(), self.budget);
        reader.keeps_all_moves = false;
        if let Err(limit) = reader.read_on(&mut lexer) {
            return limit;
        }
        let error = Describer::default().error(&mut reader, &mut lexer);
        recovery::first_report(self, &error).unwrap_or(error)
    }

    pub fn builder(&self, buffers: Buffers) -> Builder {
        let text = self.lexer.text;
        Builder::new(buffers.0, (text.len() / 8 + 64).min(self.budget.entries()), text)
    }

    /// On failure the builder comes back empty, for the Earley engine to use.
    pub fn descend(&self, tree: Builder) -> (Step, Builder) {
        // Recursive descent counts nothing.
        let descend =
            self.program.code.descents.get(self.entry as usize).filter(|_| self.budget == Budget::ENDLESS);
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

    /// One reading of a sentence, however many it has.
    pub fn any_reading(&self) -> Result<Vec<Entry>, Error> {
        let (tree, mut findings) = (self.builder(Buffers::default()), Findings::default());
        let entries = self.earley(tree, Mode::StackAndChart, &mut Work::default(), Some(&mut findings))?;
        entries.ok_or_else(|| self.rejection())
    }

    /// `findings` is as for a pick.
    pub fn earley(
        &self,
        tree: Builder,
        mode: Mode,
        work: &mut Work,
        findings: Option<&mut Findings>,
    ) -> Result<Option<Vec<Entry>>, Error> {
        let Tables { names, rules, .. } = &self.program.tables;
        match earley::run(self, tree, mode, work)? {
            Outcome::Tree(entries) => Ok(Some(entries)),
            Outcome::Forest(graph) => {
                graph.pick(self.lexer.text, Terms { names, rules, budget: self.budget }, findings).map(Some)
            }
            Outcome::Rejected => Ok(None),
        }
    }

    pub fn graph(&self) -> Result<Graph, Error> {
        match earley::run(self, self.builder(Buffers::default()), Mode::ChartOnly, &mut Work::default())? {
            Outcome::Forest(mut graph) => {
                graph.finish(&self.program.tables.rules, self.lexer.text, self.budget).map(|()| graph)
            }
            Outcome::Tree(_) => unreachable!("only the stack writes a tree"),
            Outcome::Rejected => Err(self.rejection()),
        }
    }

    /// Every token by longest match.
    pub fn lex(self) -> Result<Vec<(TokenKind, Range<usize>)>, Error> {
        let (tables, mut lexer) = (&self.program.tables, self.lexer);
        let (all, mut tokens) = (alloc::vec![u32::MAX; tables.lexer.set_width as usize], Vec::new());
        loop {
            lexer.scan(&all);
            match lexer.current.token {
                END => return Ok(tokens),
                NO_MATCH => return Err(Describer::default().unmatched(tables, &mut lexer, &all)),
                token => tokens.push((token, lexer.current.span())),
            }
        }
    }
}

pub(crate) fn checked_lexemes(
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
