//! Prints the directives that declare no token of their own.

use super::doc_lines;
use super::items::{Binding, Writer};
use crate::source::Span;
use crate::syntax::{Allowance, Display, File, Fragment, Layout, Name, Options, Role};

pub(super) struct Directive {
    pub text: String,
    /// The spans of what it names, by which it finds its comments.
    pub named: Vec<Span>,
}

fn directive(text: &str, names: &[Name]) -> Directive {
    Directive { text: format!("%{text};"), named: names.iter().filter_map(|name| name.span).collect() }
}

impl Writer {
    pub fn directives(&mut self, file: &File, options: &Options) -> Vec<Directive> {
        let listing = |words: &str, names: &[Name]| {
            (!names.is_empty()).then(|| directive(&format!("{words} {}", self.list(names)), names))
        };
        let switch = |words: &str| {
            let named =
                file.switches.iter().filter_map(|(written, span)| (written == words).then_some(*span));
            Directive { text: format!("%{words};"), named: named.collect() }
        };
        let mut all = Vec::new();
        all.extend(listing("start", &file.starts));
        all.extend(file.is_scannerless.then(|| switch("scannerless")));
        all.extend(options.engine.or(file.engine).map(|engine| switch(&format!("engine {engine}"))));
        all.extend(file.prefers_everywhere.then(|| switch("prefer longest")));
        all.extend(listing("prefer longest", &file.preferred));
        all.extend(file.prefers_first_everywhere.then(|| switch("prefer first")));
        all.extend(listing("prefer first", &file.preferred_first));
        all.extend(listing("flag", &file.flags));
        all.extend(listing("skip none in", &file.skipless));
        all.extend(file.layout.as_ref().map(|layout| self.layout(layout, file)));
        for Allowance { code, rules } in &file.allowances {
            let scope = if rules.is_empty() { "" } else { " in " };
            let text = format!("allow {}{scope}{}", code.text, self.list(rules));
            all.push(directive(&text, std::slice::from_ref(code)));
        }
        for Display { subject, text } in &file.displays {
            let shown = self.write(subject, Binding::Atom, 0);
            all.push(Directive { text: format!("%display {shown} = {text:?};"), named: vec![subject.span] });
        }
        for Fragment { name, pattern, span } in &file.fragments {
            let named = [name.span.as_slice(), &[*span]].concat();
            all.push(Directive { text: format!("%fragment {} = /{pattern}/;", name.text), named });
        }
        all
    }

    fn layout(&mut self, layout: &Layout, file: &File) -> Directive {
        let pairs: Vec<String> =
            layout.pairs.iter().map(|pair| self.joined(pair, " ", Binding::Atom, 0)).collect();
        let (outside, pairs) = (if pairs.is_empty() { "" } else { " outside " }, pairs.join(", "));
        let token = file.tokens.iter().find(|token| token.role == Role::Layout);
        let docs = token.map_or(String::new(), |token| doc_lines(&token.docs, ""));
        let Directive { text, named } =
            directive(&format!("layout {}{outside}{pairs}", self.list(&layout.names)), &layout.names);
        Directive { text: docs + &text, named }
    }
}
