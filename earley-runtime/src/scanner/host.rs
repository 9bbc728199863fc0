//! Asks a scanner for the lexer, and checks its answers.

use super::erased::Erased;
use super::history::History;
use super::place::{Place, Wanted};
use super::script::Script;
use crate::base::bits;
use crate::base::ids::{Id, NO_MATCH, TokenKind};
use crate::error::{Error, ErrorKind};
use crate::lexer::{Given, Host, Hosted, Layout, Lexeme, Lexer, Scan, Stage};
use crate::tables::{Tables, rule_flags};
use crate::tree::{Entry, Flat};
use alloc::{borrow::Cow, format, string::String, vec, vec::Vec};
use core::cell::{Cell, OnceCell, RefCell};

/// At one position a scanner may give this many empty tokens, and one more for each byte before it.
const BASE_EMPTIES: u32 = 1024;

const BY_TABLES: Scan = |lexer, allowed| lexer.scan_alone(allowed);

pub(crate) struct ScannerHost<'a> {
    text: &'a str,
    pub(super) tables: &'a Tables,
    generated: Scan,
    /// For each alternative, whether the scanner is told of its nodes. It is empty if there are none.
    watched: Vec<bool>,
    pub history: RefCell<History<'a>>,
    pub script: RefCell<Script>,
    /// Whether a token has turned into another after a node that it ended.
    pub has_wavered: Cell<bool>,
    /// Whether the automaton stopped without knowing that the text is no sentence.
    pub is_unsettled: Cell<bool>,
    /// The set of the tokens that have a pattern.
    patterns: OnceCell<Vec<u32>>,
    /// The first bad answer. No later one counts, so that the engines soon stop.
    fault: OnceCell<Error>,
}

impl<'a> ScannerHost<'a> {
    pub fn new(
        tables: &'a Tables,
        generated: Option<Scan>,
        text: &'a str,
        scanner: &'a mut dyn Erased,
    ) -> Result<Self, Error> {
        let refusal = |message: String| Error::new(ErrorKind::InvalidToken, text, 0..0, message);
        if tables.lexer.is_scannerless == 1 {
            return Err(refusal("a `%scannerless` grammar takes no scanner".into()));
        }
        Ok(Self {
            text,
            tables,
            generated: generated.unwrap_or(BY_TABLES),
            watched: alternatives_of(tables, scanner.rules()).map_err(refusal)?,
            history: RefCell::new(History::new(scanner, Flat::new(text, tables, Vec::new()))),
            script: RefCell::default(),
            has_wavered: Cell::new(false),
            is_unsettled: Cell::new(false),
            patterns: OnceCell::new(),
            fault: OnceCell::new(),
        })
    }

    pub fn watches_nodes(&self) -> bool {
        !self.watched.is_empty()
    }

    pub fn watched(&self) -> &[bool] {
        &self.watched
    }

    #[inline]
    pub fn watches(&self, entry: Entry) -> bool {
        !entry.is_token() && self.watched.get(entry.alternative().index()) == Some(&true)
    }

    /// Fails if the scanner has given a bad answer.
    pub fn check(&self) -> Result<(), Error> {
        self.fault.get().cloned().map_or(Ok(()), Err)
    }

    /// Leaves the scanner as if it had been told just of this tree.
    pub fn retell(&self, entries: &mut Vec<Entry>) {
        self.history.borrow_mut().retell(entries, |entry| self.watches(entry));
    }

    /// Has the lexer read by `scan`, and then asks the scanner.
    #[inline(always)]
    fn read_by(&self, lexer: &mut Lexer<'_>, allowed: &[u32], scan: Scan) {
        (lexer.hosted.around[0], lexer.hosted.trusted) = (lexer.hosted.around[1], 0);
        if lexer.hosted.around[1].scripted > 0 && self.read_script(lexer, allowed) {
            return;
        }
        let (position, layout, before) = (lexer.current.end, lexer.lines.now, lexer.hosted.around[0]);
        // A lexer that reads again goes back no further than this, which a script may have moved on.
        (lexer.hosted.around[0], lexer.hosted.is_busy) = (lexer.hosted.around[1], true);
        scan(lexer, allowed);
        (lexer.hosted.around[0], lexer.hosted.is_busy) = (before, false);
        let mut lexed = Lexeme { token: self.tables.rules.base(lexer.current.token), ..lexer.current };
        if lexed.token == NO_MATCH {
            lexed = match lexer.is_at_bad_indentation() {
                true => Lexeme { start: position, ..lexed },
                false => lexer.longest_of_all(lexed.start),
            };
        }
        let place = self.place(position, lexed, Wanted::Among(allowed));
        if let Some(answer) = self.ask(lexer.hosted.stage(), &place) {
            self.take(lexer, &place, layout, allowed, answer);
        }
        if place.trusted.get() != 0 {
            lexer.hosted.trusted = place.trusted.get() | Hosted::bit(lexed.token);
        }
    }

    #[inline(always)]
    fn place<'p>(&'p self, position: u32, lexed: Lexeme, wanted: Wanted<'p>) -> Place<'p> {
        Place { text: self.text, tables: self.tables, position, lexed, wanted, trusted: Cell::new(0) }
    }

    #[inline(always)]
    fn ask(&self, stage: Stage, place: &Place<'_>) -> Option<Given> {
        let mut history = self.history.borrow_mut();
        history.go_to(stage);
        history.scanner.scan(place)
    }

    /// Puts the scanner's token in place of the lexer's, which was read in the state `layout`.
    #[inline(never)]
    fn take(&self, lexer: &mut Lexer<'_>, place: &Place<'_>, layout: Layout, allowed: &[u32], answer: Given) {
        let (lexed, stage, position) = (lexer.checkpoint(), lexer.hosted.stage(), place.position);
        let (mut answer, mut narrowed) = (Some(answer), Cow::Borrowed(allowed));
        while let Some(lexeme) = answer.and_then(|answer| self.checked(place, answer)) {
            if !self.pass(lexer, position, lexeme) {
                break;
            }
            lexer.overrule(lexeme, position, layout);
            let is_accepted = place.trusted.get() != 0 && bits::contains(&narrowed, lexeme.token.0);
            if !is_accepted || bits::contains(allowed, lexer.current.token.0) {
                // No skip of the lexer's is left to blame.
                return lexer.gap_class = 0;
            }
            // A guard, or the gap before it, rules out a token that the scanner took for acceptable.
            bits::remove(narrowed.to_mut(), lexeme.token.0);
            lexer.restore(lexed);
            let again = self.place(position, place.lexed, Wanted::Among(&narrowed));
            answer = self.ask(stage, &again);
            place.trusted.set(place.trusted.get() | again.trusted.get());
        }
        if self.fault.get().is_some() {
            lexer.found(NO_MATCH, place.start(), place.start());
        }
    }

    /// Takes the lexer's stage past a token of the scanner's, unless that is one empty token too many.
    fn pass(&self, lexer: &mut Lexer<'_>, position: u32, lexeme: Lexeme) -> bool {
        let mut history = self.history.borrow_mut();
        let (stage, limit) = (history.after(lexer.hosted.stage(), position, lexeme), BASE_EMPTIES + position);
        (lexer.hosted.around[1].stage, lexer.hosted.empties) = (stage, history.empties(stage, position));
        if lexer.hosted.empties > limit {
            let name = self.tables.names.tokens.at(lexeme.token);
            self.fault.get_or_init(|| {
                let message =
                    format!("the scanner passes the limit of {limit} empty tokens in a row, with {name}");
                Error::new(ErrorKind::Limit, self.text, position as usize..position as usize, message)
            });
        }
        self.fault.get().is_none()
    }

    fn checked(&self, place: &Place<'_>, answer: Given) -> Option<Lexeme> {
        let fault = match self.tables.lexer.checked(self.text, place.position(), &answer) {
            Err(fault) => fault,
            Ok(lexeme) if self.tables.is_layout_token(lexeme.token) && lexeme != place.lexed => {
                "is for the layout to give"
            }
            Ok(lexeme) => return self.fault.get().is_none().then_some(lexeme),
        };
        self.fault.get_or_init(|| {
            let message = format!("the scanner's token at bytes {:?} {fault}", answer.1);
            Error::new(ErrorKind::InvalidToken, self.text, place.start()..place.start(), message)
        });
        None
    }

    fn has_pattern(&self, token: TokenKind) -> bool {
        let patterns = self.patterns.get_or_init(|| {
            let lexer = &self.tables.lexer;
            let mut set = vec![0; lexer.set_width as usize];
            let tokens = lexer.accepts.iter().filter(|&&token| token < lexer.first_skip);
            tokens.for_each(|&token| bits::insert(&mut set, token));
            set
        });
        bits::contains(patterns, token.0)
    }
}

impl Host for ScannerHost<'_> {
    fn read(&self, lexer: &mut Lexer<'_>, allowed: &[u32]) {
        lexer.hosted.around[1].stage =
            self.history.borrow().catch_up(lexer.hosted.stage(), lexer.current.end);
        self.read_by(lexer, allowed, BY_TABLES);
        lexer.hosted.travelled = core::mem::take(&mut self.history.borrow_mut().travelled);
    }

    fn read_quickly(&self, lexer: &mut Lexer<'_>, allowed: &[u32]) {
        self.read_by(lexer, allowed, self.generated);
    }

    fn probe(
        &self,
        lexer: &mut Lexer<'_>,
        stage: Stage,
        [token, next]: [TokenKind; 2],
        [position, start]: [u32; 2],
    ) -> Option<(usize, Stage)> {
        if self.tables.is_layout_token(token) || self.has_pattern(token) {
            return None;
        }
        let place = self.place(position, lexer.match_of(next, start), Wanted::Only(token));
        let lexeme = self.checked(&place, self.ask(stage, &place).filter(|answer| answer.0 == token)?)?;
        Some((lexeme.end as usize, self.history.borrow_mut().after(stage, position, lexeme)))
    }
}

/// For each alternative, whether it is of one of these `rules`.
fn alternatives_of(tables: &Tables, rules: &[&str]) -> Result<Vec<bool>, String> {
    let names = &tables.names;
    if rules.is_empty() {
        return Ok(Vec::new());
    }
    let mut is_named = vec![false; names.written_flags.len()];
    for &name in rules {
        let mut fault = Some("is no rule of this grammar");
        // The instances of a template share its name.
        for rule in
            (0..names.rule_of(names.error_alternative()).0).filter(|&rule| names.rules.at(rule) == name)
        {
            if names.written_flags.at(rule) & rule_flags::INLINED != 0 {
                fault = Some("is inlined and so makes no node");
                break;
            }
            (is_named[rule as usize], fault) = (true, None);
        }
        if let Some(fault) = fault {
            return Err(format!("the scanner watches `{name}`, which {fault}"));
        }
    }
    Ok(names.alternative_rule.iter().map(|&rule| is_named.get(rule as usize) == Some(&true)).collect())
}
