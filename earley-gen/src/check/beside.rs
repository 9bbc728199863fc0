//! What can still be said of a grammar whose errors stop the pipeline, without blaming it twice for one slip.

use super::Outline;
use crate::analysis::{self, Lookahead};
use crate::diagnostic::{Fault, Faults, Severity, Stop};
use crate::grammar;
use crate::syntax::{Case, Expr, ExprKind, File, Name, Options, Role, Terminal, Token};
use crate::{diagram, notation};
use std::collections::{BTreeSet, HashSet};
use unicode_ident::is_xid_continue;

/// `text` is in the project's own notation, and `faults` holds its errors so far.
pub(crate) fn beside_errors(text: &str, options: &Options, faults: &mut Faults) {
    let mut syntax = Faults::default();
    let file = notation::read(text, &mut syntax);
    let is_broken = syntax.stop_at_errors().is_err();
    if is_broken {
        let (doubtful, mut found) = (words_outside_rules(text, &file), Faults::default());
        // Only its faults are of use.
        let _ = grammar::resolve(file, options, &mut found);
        found.retain(|fault| fault.code != "syntax");
        faults.append(found);
        faults.retain(|fault| {
            let name = fault.span.and_then(|span| words(&text[span.range()]).next());
            fault.code != "undefined" || name.is_some_and(|name| !doubtful.contains(name))
        });
    }
    if faults.iter().any(|fault| ["limit", "template", "duplicate"].contains(&fault.code)) {
        // These would stop the mended grammar too.
        return;
    }

    // A broken rule may have been the first, and a misspelt name may have meant any rule.
    let has_gaps = is_broken || faults.iter().any(|fault| fault.code == "undefined");
    let mut found = Faults::default();
    let _ = lint_mended(notation::read(text, &mut Faults::default()), options, &mut found);
    found.retain(|Fault { code, severity, .. }| match *code {
        "unreachable" => !has_gaps,
        "unproductive" => !is_broken || *severity == Severity::Warning,
        // `%prefer` may stand in what is broken.
        "associativity" => !has_gaps,
        "template" => !is_broken,
        code => ["cyclic", "duplicate-alternative"].contains(&code),
    });
    faults.append(found);
}

/// What the broken stretches of a file may have defined.
fn words_outside_rules<'t>(text: &'t str, file: &File) -> HashSet<&'t str> {
    let starts = file.rules.iter().map(|rule| rule.span.start).chain([text.len()]);
    let ends = [0].into_iter().chain(file.rules.iter().map(|rule| rule.span.end));
    ends.zip(starts).flat_map(|(end, start)| words(&text[end..start])).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character| !is_xid_continue(character)).filter(|word| !word.is_empty())
}

/// Takes each terminal and each undefined name for some token, of which nothing more is known.
fn lint_mended(mut file: File, options: &Options, faults: &mut Faults) -> Result<(), Stop> {
    let tokens = file.tokens.iter().filter_map(|token| token.name.as_ref());
    let names = file.rules.iter().map(|rule| &rule.name).chain(tokens);
    let defined: HashSet<String> = names.map(|name| name.text.clone()).collect();
    let mut undefined = BTreeSet::new();
    for alternative in file.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        alternative.body.visit_mut(&mut |expr| mend(expr, &defined, &mut undefined));
    }
    file.tokens.iter_mut().for_each(|token| (token.terminal, token.closer) = (None, None));
    file.tokens.extend(undefined.into_iter().map(|text| {
        let name = Some(Name { text, span: None });
        Token { role: Role::Extern, name, terminal: None, closer: None, docs: Vec::new(), span: None }
    }));
    file.preferred.retain(|name| defined.contains(&name.text));
    file.displays.clear();

    let outline = Outline::of(&file);
    let grammar = grammar::resolve(file, &Options { skips: Vec::new(), ..options.clone() }, faults)?;
    let written = diagram::as_written(&grammar, faults)?;
    analysis::lint(&grammar, &written, &Lookahead::new(&written, grammar.token_count), faults);
    super::rules(&grammar, &written, &outline, faults);
    Ok(())
}

fn mend(expr: &mut Expr, defined: &HashSet<String>, undefined: &mut BTreeSet<String>) {
    match &mut expr.kind {
        ExprKind::Terminal(terminal) => *terminal = Terminal::Literal(terminal.to_string(), Case::Exact),
        ExprKind::Name(name, arguments) if !defined.contains(name) => {
            undefined.insert(name.clone());
            arguments.clear();
        }
        _ => {}
    }
}
