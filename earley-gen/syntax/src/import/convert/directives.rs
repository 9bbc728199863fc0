//! Prints the directives that declare no token of their own.

use super::doc_lines;
use super::items::{Binding, Writer};
use crate::source::Span;
use crate::syntax::{Display, Expr, ExprKind, File, Layout, Name, Options, Role};

pub(super) struct Directive {
    pub text: String,
    /// The spans of what it names, by which it finds its comments.
    pub named: Vec<Span>,
}

fn directive(text: &str, names: &[Name]) -> Directive {
    Directive { text: format!("%{text};"), named: names.iter().filter_map(|name| name.span).collect() }
}

impl Writer<'_> {
    pub fn directives(&mut self, file: &File, options: &Options) -> Vec<Directive> {
        let layout = file.layout.as_ref().map(|layout| self.layout(layout, file));
        let listing = |words: &str, names: &[Name]| {
            (!names.is_empty()).then(|| directive(&format!("{words} {}", self.list(names)), names))
        };
        let switch = |words: &str| {
            let named = file.switches.iter().filter(|(written, _)| written == words).map(|&(_, span)| span);
            Directive { text: format!("%{words};"), named: named.collect() }
        };
        let directives = [
            listing("start", &file.starts),
            file.is_scannerless.then(|| switch("scannerless")),
            options.engine.or(file.engine).map(|engine| switch(&format!("engine {engine}"))),
            file.prefers_everywhere.then(|| switch("prefer longest")),
            listing("prefer longest", &file.preferred),
            file.prefers_first_everywhere.then(|| switch("prefer first")),
            listing("prefer first", &file.preferred_first),
            listing("flag", &file.flags),
            listing("skip none in", &file.skipless),
            layout,
        ];
        let allowances = file.allowances.iter().map(|allowance| {
            let rules = if allowance.rules.is_empty() { "" } else { " in " };
            let text = format!("allow {}{rules}{}", allowance.code.text, self.list(&allowance.rules));
            directive(&text, std::slice::from_ref(&allowance.code))
        });
        let displays = file.displays.iter().map(|Display { subject, text }| {
            let shown = match &subject.kind {
                ExprKind::Terminal(terminal) => terminal.effective(self.ignores_case).to_string(),
                ExprKind::Name(name, _) => self.names.get(name).to_owned(),
                _ => unreachable!("the reader takes only names and terminals here"),
            };
            Directive { text: format!("%display {shown} = {text:?};"), named: vec![subject.span] }
        });
        let fragments = file.fragments.iter().map(|it| Directive {
            text: format!("%fragment {} = /{}/;", it.name.text, it.pattern),
            named: it.name.span.into_iter().chain([it.span]).collect(),
        });
        directives.into_iter().flatten().chain(allowances).chain(displays).chain(fragments).collect()
    }

    fn layout(&mut self, layout: &Layout, file: &File) -> Directive {
        let mut pair =
            |pair: &[Expr; 2]| pair.each_ref().map(|it| self.write(it, Binding::Atom, 0)).join(" ");
        let pairs = layout.pairs.iter().map(&mut pair).collect::<Vec<_>>().join(", ");
        let outside = if pairs.is_empty() { "" } else { " outside " };
        let token = file.tokens.iter().find(|token| token.role == Role::Layout);
        let docs = token.map_or(String::new(), |token| doc_lines(&token.docs, ""));
        let Directive { text, named } =
            directive(&format!("layout {}{outside}{pairs}", self.list(&layout.names)), &layout.names);
        Directive { text: docs + &text, named }
    }
}
