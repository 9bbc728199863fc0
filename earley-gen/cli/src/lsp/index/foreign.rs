//! The index of a file in another notation, from the rules and tokens that its reader gives. It lacks the names that the
//! reader drops, as in yacc's `%type`.

use super::{Index, Key, Mention, Role, Slot, Sort, Statement};
use earley_gen::Notation;
use earley_gen_core::fault::Faults;
use earley_gen_core::import::{self, antlr::document};
use earley_gen_core::source::{Source, Span};
use earley_gen_core::syntax::{ExprKind, Options};

struct Indexer<'t> {
    text: &'t str,
    index: Index,
}

pub fn index(notation: Notation, text: &str) -> Index {
    let mut indexer = Indexer { text, index: Index::default() };
    match notation {
        Notation::Antlr => indexer.read_antlr(),
        _ => indexer.read(notation),
    }
    indexer.finish()
}

impl Indexer<'_> {
    fn read(&mut self, notation: Notation) {
        let source = Source::new(String::new(), self.text.to_owned());
        let file = import::read(notation, &source, &Options::default(), &mut Faults::default());
        for (name, whole) in file.tokens.iter().filter_map(|it| Some((it.name.as_ref()?, it.span))) {
            self.define(&name.text, name.span, Sort::Token, whole.unwrap_or_default());
        }
        for rule in &file.rules {
            self.define(&rule.name.text, rule.name.span, Sort::Rule, rule.span);
            rule.visit(|expr| {
                if let ExprKind::Name(name, _) = &expr.kind {
                    self.mention(name, expr.span, Role::Uses(Slot::Item));
                }
            });
        }
    }

    /// The reader would give no rules for one half of a split grammar, so this takes the file as it is written.
    fn read_antlr(&mut self) {
        let file = document::read(self.text, Span::from(0..self.text.len()), &mut Faults::default());
        file.tokens.iter().for_each(|it| self.define(it.text, it.span, Sort::Token, it.span));
        for rule in &file.rules {
            let sort = if rule.is_for_lexer() { Sort::Token } else { Sort::Rule };
            self.define(rule.name.text, rule.name.span, sort, rule.span);
            rule.visit(|element| {
                if let document::ElementKind::Name(name) = element.kind {
                    self.mention(name, element.span, Role::Uses(Slot::Item));
                }
            });
        }
    }

    fn define(&mut self, name: &str, span: impl Into<Option<Span>>, sort: Sort, whole: Span) {
        if let Some(own) = span.into().filter(|&span| self.mention(name, span, Role::Defines(sort))) {
            let span = own.start..own.end.max(whole.end);
            self.index.statements.push(Statement { span, ..Statement::default() });
        }
    }

    /// Tells whether the name stands there. What a reader has made up has the span of something else.
    fn mention(&mut self, name: &str, span: Span, role: Role) -> bool {
        let written = self.text.get(span.range()).unwrap_or_default();
        let bare = written.strip_prefix('<').and_then(|it| it.strip_suffix('>')).unwrap_or(written);
        let is_there = !name.is_empty() && bare.eq_ignore_ascii_case(name);
        if is_there {
            let start = span.start + (written.len() - bare.len()) / 2;
            let span = start..start + name.len();
            self.index.mentions.push(Mention { key: Key::symbol(name), span, role, statement: 0 });
        }
        is_there
    }

    /// Puts all in the order of the text, and each mention into its statement.
    fn finish(self) -> Index {
        let Index { mut statements, mut mentions, lexemes } = self.index;
        statements.sort_by_key(|it| it.span.start);
        statements.dedup_by_key(|it| it.span.start);
        mentions.sort_by_key(|it| (it.span.start, it.defines().is_none()));
        mentions.dedup_by_key(|it| it.span.start);
        mentions.retain(|it| statements.first().is_some_and(|first| first.span.start <= it.span.start));
        for (number, mention) in mentions.iter_mut().enumerate() {
            mention.statement = statements.partition_point(|it| it.span.start <= mention.span.start) - 1;
            let own = &mut statements[mention.statement].mentions;
            *own = if own.start == own.end { number } else { own.start }..number + 1;
        }
        Index { lexemes, statements, mentions }
    }
}
