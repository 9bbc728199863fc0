//! The HTML around a grammar's diagrams. It is well-formed XML too.

use super::diagrams::Section;
use super::figure;
use super::symbols::Symbols;
use super::text::escaped;
use earley_gen_core::grammar::{Expr, Grammar, Id, Symbol, Token, TokenKind};
use earley_gen_core::syntax::Role;
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};

const STYLE: &str = include_str!("page.css");

struct Page<'a> {
    symbols: &'a Symbols<'a>,
    /// For each symbol, the rules on the page that use it.
    users: BTreeMap<Symbol, BTreeSet<Symbol>>,
}

pub fn named_tokens(grammar: &Grammar) -> impl Iterator<Item = Symbol> {
    grammar.tokens.iter().positions(|token| token.is_named).map(|index| Symbol::Token(TokenKind::new(index)))
}

pub fn write(title: &str, symbols: &Symbols<'_>, sections: &[Section]) -> String {
    let mut page = Page { symbols, users: BTreeMap::new() };
    for &Section { rule, .. } in sections {
        for (_, alternative) in symbols.grammar.alternatives_of(rule) {
            page.note_uses(&alternative.body, Symbol::Rule(rule));
        }
    }
    let contents: String = sections.iter().map(|it| page.link(Symbol::Rule(it.rule)) + "\n").collect();
    let rules: String = sections.iter().map(|section| page.rule(section)).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n\
         <title>{title}</title>\n<style>\n{STYLE}{}</style>\n</head>\n<body>\n\
         <nav>\n{contents}</nav>\n<main>\n<h1>{title}</h1>\n{rules}{}</main>\n</body>\n</html>\n",
        figure::STYLE,
        page.tokens(),
        title = escaped(title),
    )
}

impl Page<'_> {
    fn note_uses(&mut self, expr: &Expr, user: Symbol) {
        match *expr {
            Expr::Symbol(symbol, _) => {
                _ = self.users.entry(self.symbols.original(symbol)).or_default().insert(user)
            }
            Expr::Guard(guard) => self.note_uses(&self.symbols.grammar.guards[guard as usize].item, user),
            _ => expr.parts().for_each(|part| self.note_uses(part, user)),
        }
    }

    fn link(&self, symbol: Symbol) -> String {
        format!("<a href=\"#{}\">{}</a>", self.symbols.id(symbol), escaped(self.symbols.name(symbol)))
    }

    fn used_by(&self, symbol: Symbol) -> String {
        let Some(users) = self.users.get(&symbol) else { return String::new() };
        format!("<p class=\"users\">Used by {}</p>\n", users.iter().map(|&user| self.link(user)).join(", "))
    }

    fn rule(&self, Section { rule, figures }: &Section) -> String {
        let (grammar, symbol) = (self.symbols.grammar, Symbol::Rule(*rule));
        let name = self.symbols.name(symbol);
        let is_start = grammar.entries.iter().any(|&entry| grammar.rule(entry).original == *rule);
        let start = if is_start { " <small>start</small>" } else { "" };
        let inlined = if grammar.rule(*rule).is_inlined { " <small>inlined</small>" } else { "" };
        let skips = match grammar.rule(*rule).skips.filter(|&set| set > 0) {
            Some(set) if grammar.skip_sets[set as usize].is_empty() => " <small>no skips</small>",
            Some(_) => " <small>own skips</small>",
            None => "",
        };
        let (id, heading) = (self.symbols.id(symbol), escaped(name));
        let mut html = format!("<section id=\"{id}\">\n<h2>{heading}{start}{inlined}{skips}</h2>\n");
        html += &paragraphs(&grammar.rule(*rule).docs);
        for (kind, figure) in figures {
            let svg = figure.element(&format!("{kind} of {name}"));
            html += &format!("<figure>\n<figcaption>{kind}</figcaption>\n{svg}</figure>\n");
        }
        for (_, alternative) in grammar.alternatives_of(*rule).filter(|(_, it)| !it.docs.is_empty()) {
            let name =
                alternative.name.clone().unwrap_or_else(|| format!("alternative {}", alternative.index + 1));
            html += &format!("<h3>{}</h3>\n{}", escaped(&name), paragraphs(&alternative.docs));
        }
        html + &self.used_by(symbol) + "</section>\n"
    }

    fn definition(&self, kind: TokenKind) -> String {
        let grammar = self.symbols.grammar;
        let token = &grammar.tokens[kind.index()];
        let otherwise = if token.role == Role::Layout { "%layout" } else { "%extern" };
        let mut words =
            Vec::from_iter((token.role == Role::Skip && token.is_named).then(|| "%skip".to_owned()));
        words.push(token.definition().unwrap_or(otherwise.to_owned()));
        words.extend(token.guards.iter().map(|&guard| self.symbols.guard(guard)));
        if token.role == Role::Skip && !grammar.skip_sets[0].contains(&kind) {
            let has_it = |set: u32| grammar.skip_sets[set as usize].contains(&kind);
            let rules = grammar.rules.iter().filter(|rule| rule.skips.is_some_and(has_it));
            words.push(format!("in {}", rules.map(|rule| &rule.name).unique().join(", ")));
        }
        words.join(" ")
    }

    fn tokens(&self) -> String {
        let row = |(index, token): (usize, &Token)| {
            let symbol = Symbol::Token(TokenKind::new(index));
            let (id, name) = match token.role {
                _ if token.is_named => (format!(" id=\"{}\"", self.symbols.id(symbol)), &*token.spelling),
                Role::Skip => (String::new(), "%skip"),
                _ => return None,
            };
            Some(format!(
                "<tr{id}><th>{}</th><td><code>{}</code>\n{}{}</td></tr>\n",
                escaped(name),
                escaped(&self.definition(TokenKind::new(index))),
                paragraphs(&token.docs),
                self.used_by(symbol)
            ))
        };
        match self.symbols.grammar.tokens.iter().enumerate().filter_map(row).collect::<String>() {
            rows if rows.is_empty() => rows,
            rows => format!("<section>\n<h2>Tokens</h2>\n<table>\n{rows}</table>\n</section>\n"),
        }
    }
}

/// Of Markdown, only code between backticks is understood.
fn paragraphs(docs: &[String]) -> String {
    let paragraphs = docs.split(|line| line.trim().is_empty()).filter(|lines| !lines.is_empty());
    let piece = |(index, text): (usize, &str)| match index % 2 {
        0 => escaped(text),
        _ => format!("<code>{}</code>", escaped(text)),
    };
    let pieces = |text: &str| text.split('`').enumerate().map(piece).collect::<String>();
    paragraphs.map(|lines| format!("<p>{}</p>\n", pieces(lines.join(" ").trim()))).collect()
}
