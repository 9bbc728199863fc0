//! A scanner whose state is a log of all that it has been told.

use earley_gen::Grammar;
use earley_runtime::{Error, Event, Node, Place, Scanner, TokenKind};
use std::cell::Cell;
use std::ops::Range;

pub(crate) type Answer = Option<(TokenKind, Range<usize>)>;

/// A token's name or a node's rule, and its text.
pub(crate) type Told = (String, String);

pub(crate) struct Logged<'a, F> {
    grammar: &'a Grammar,
    rules: Vec<&'a str>,
    answer: F,
    pub(crate) log: Vec<Told>,
    /// A number for each entry of the log that no other entry has ever had.
    serials: Vec<usize>,
    pub(crate) told: usize,
    pub(crate) saves: Cell<usize>,
}

impl<'a, F: Fn(&Place<'_>, &[Told]) -> Answer> Logged<'a, F> {
    pub(crate) fn new(grammar: &'a Grammar, rules: &[&'a str], answer: F) -> Self {
        let (log, serials, told, saves) = Default::default();
        Self { grammar, rules: rules.to_vec(), answer, log, serials, told, saves }
    }

    pub(crate) fn parse(&mut self, text: &str) -> Result<String, Error> {
        self.restore(&(0, None));
        self.grammar.parser().parse_scanned(text, self).map(|tree| tree.to_string())
    }

    pub(crate) fn error(&mut self, text: &str) -> String {
        self.parse(text).unwrap_err().to_string()
    }

    fn note(&mut self, name: &str, text: &str) {
        self.log.push((name.into(), text.into()));
        self.serials.push(self.told);
        self.told += 1;
    }
}

impl<F: Fn(&Place<'_>, &[Told]) -> Answer> Scanner for Logged<'_, F> {
    type Saved = (usize, Option<usize>);

    fn rules(&self) -> &[&str] {
        &self.rules
    }

    fn scan(&self, place: &Place<'_>) -> Answer {
        (self.answer)(place, &self.log)
    }

    fn token(&mut self, kind: TokenKind, span: Range<usize>, text: &str) {
        self.note(self.grammar.parser().token_name(kind).unwrap(), &text[span]);
    }

    fn node(&mut self, node: Node<'_>) {
        assert!(node.walk().count() >= 2);
        self.note(node.rule(), node.text());
    }

    fn save(&self) -> Self::Saved {
        self.saves.set(self.saves.get() + 1);
        (self.log.len(), self.serials.last().copied())
    }

    fn restore(&mut self, &(length, serial): &Self::Saved) {
        self.log.truncate(length);
        self.serials.truncate(length);
        assert_eq!(
            (self.log.len(), self.serials.last().copied()),
            (length, serial),
            "another line of reading"
        );
    }
}

pub(crate) fn grammar(source: &str) -> Grammar {
    Grammar::new(source).unwrap_or_else(|error| panic!("{error}"))
}

pub(crate) fn tokens<const N: usize>(grammar: &Grammar, names: [&str; N]) -> [TokenKind; N] {
    names.map(|name| grammar.parser().token(name).unwrap())
}

/// `token`, if it is acceptable and the text goes on with `spelling`.
pub(crate) fn spelled(place: &Place<'_>, token: TokenKind, spelling: &str) -> Answer {
    let is_next = place.text()[place.start()..].starts_with(spelling) && place.accepts(token);
    is_next.then(|| (token, place.start()..place.start() + spelling.len()))
}

/// Whether the log has the text of the lexer's token under this `name`.
pub(crate) fn is_known(place: &Place<'_>, log: &[Told], name: &str) -> bool {
    place
        .lexed()
        .is_some_and(|(_, span)| log.iter().any(|it| it.0 == name && it.1 == place.text()[span.clone()]))
}

/// The nodes below `root`, inner ones first.
pub(crate) fn nodes(root: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    root.walk().filter_map(|event| if let Event::Leave(node) = event { Some(node) } else { None })
}
