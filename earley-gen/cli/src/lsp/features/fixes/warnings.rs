//! Fixes for warnings: the mends that their help spells out, and then `%allow`.

use super::{Mender, quoted_after};
use crate::lsp::index::{Index, Key, Mention, Statement};
use earley_gen::{Notation, Severity};
use earley_gen_core::fault::{Fault, Faults};
use earley_gen_core::notation;
use earley_gen_core::source::Source;
use itertools::Itertools;

pub fn mend(mender: &mut Mender<'_>) {
    let Fault { severity, code, rule, token, .. } = &mender.finding.fault;
    if *severity == Severity::Error {
        return remove_demand(mender);
    }
    edit_in_place(mender);
    if mender.finding.is_about_disuse() {
        remove_definition(mender);
    }
    let help = mender.help;
    let spelled = help
        .match_indices("`%")
        .filter_map(|(at, _)| help[at + 1..].split_inclusive(";`").next()?.strip_suffix('`'));
    spelled.for_each(|directive| add_directive(mender, directive));
    if let Some(name) = rule.as_ref().or(token.as_ref()) {
        add_directive(mender, &format!("%allow {code} in {name};"));
    }
    add_directive(mender, &format!("%allow {code};"));
}

/// Removes the directive that an error's help blames.
fn remove_demand(mender: &mut Mender<'_>) {
    let blamed = quoted_after(mender.help, "without").or(quoted_after(mender.help, "remove"));
    let Some(blamed @ ("%engine ll1" | "%scannerless")) = blamed else { return };
    let is_blamed = |it: &&Statement| it.directive.is_some_and(|name| blamed[1..].starts_with(name));
    if let Some(statement) = mender.index.statements.iter().find(is_blamed) {
        mender.offer_removal(format!("Remove `{blamed}`"), statement);
    }
}

fn edit_in_place(mender: &mut Mender<'_>) {
    let (help, span) = (mender.help, mender.finding.span.clone());
    let Some(statement) = mender.statement() else { return };
    let lexemes = mender.lexemes_in(&statement.span);
    if help.contains("`%word` in place of `%token`") {
        if let Some(directive) = lexemes.iter().find(|it| it.directive() == Some("token")) {
            mender.offer_replacement(directive.span.clone(), "%word");
        }
    } else if let Some(rest) = help.strip_prefix("end the definition of ") {
        if let Some((token, rest)) = rest.split_once(' ')
            && let Some(guard) = quoted_after(rest, "guard")
            && let Some(definition) = definition(mender, &Key::symbol(token))
        {
            let end = definition.span.end - 1;
            mender.offer(format!("End `{token}` with the guard `{guard}`"), end..end, format!(" {guard}"));
        }
    } else if mender.finding.fault.code == "associativity" {
        let before = &lexemes[..lexemes.partition_point(|it| it.span.start < span.start)];
        // A `>` may also end the arguments of a template.
        let mut depth = 0;
        let openers = before.iter().filter(|it| {
            let opens = depth == 0 && it.is_any_mark(&[">", "="]);
            depth = (depth + i32::from(it.is_mark("<")) - i32::from(it.is_mark(">"))).max(0);
            opens
        });
        let level = openers.last().filter(|_| help.starts_with("open")).or(before.last());
        let Some(level) = level.filter(|it| it.is_any_mark(&[">", "=", "|"])) else {
            return;
        };
        let mark = if level.is_mark("=") { "=" } else { ">" };
        for word in ["%left", "%right", "%nonassoc"].into_iter().filter(|word| help.contains(word)) {
            mender.offer(format!("Make it `{word}`"), level.span.clone(), format!("{mark} {word}"));
        }
    } else if mender.finding.fault.code == "duplicate-alternative"
        && let [.., last, bar] = mender.index.lexemes_around(span.start).0
        && bar.is_mark("|")
    {
        let has_comment = !mender.text[last.span.end..bar.span.start].trim().is_empty();
        let start = if has_comment { bar.span.start } else { last.span.end };
        mender.offer("Remove this alternative", start..span.end, "");
    }
}

fn definition<'m>(mender: &Mender<'m>, key: &Key) -> Option<&'m Statement> {
    let found = mender.index.mentions_of(key).find(|it| it.defines().is_some())?;
    Some(&mender.index.statements[found.statement]).filter(|it| mender.text[..it.span.end].ends_with(';'))
}

/// Only if nothing else in the file mentions the name, so that no error takes the warning's place.
fn remove_definition(mender: &mut Mender<'_>) {
    let Some(statement) = mender.statement() else { return };
    let defined =
        mender.index.mentions_in(statement).iter().filter(|it| it.defines().is_some() && it.key.is_global());
    let Ok(Mention { key, span, statement: own, .. }) = defined.exactly_one() else { return };
    // An `unreachable` alternative is not its whole rule.
    let is_whole = mender.finding.fault.code != "unreachable" || *span == mender.finding.span;
    if is_whole && mender.index.mentions_of(key).all(|it| it.statement == *own) {
        mender.offer_removal(format!("Remove `{}`", key.name), statement);
    }
}

/// A help may also show a directive with a gap in it, or with a name that is only an example.
fn add_directive(mender: &mut Mender<'_>, directive: &str) {
    let mut faults = Faults::default();
    notation::read(&Source::new(String::new(), directive.to_owned()), &mut faults);
    let index = Index::new(Notation::Earley, directive);
    let (defined, used): (Vec<_>, Vec<_>) = index.mentions.iter().partition(|it| it.defines().is_some());
    if faults.stop_at_errors().is_err() || used.iter().any(|it| !mender.sorts.contains_key(&it.key)) {
        return;
    }
    let Some(taken) = defined.iter().find(|it| mender.sorts.contains_key(&it.key)) else {
        return mender.offer_statement(format!("Add `{directive}`"), directive);
    };
    // It is meant to replace a definition of the same token.
    let terminal = index.lexemes.iter().find(|it| it.is_terminal()).map(|it| &it.kind);
    if let Some(old) = definition(mender, &taken.key).filter(|it| !it.is_override)
        && mender.lexemes_in(&old.span).iter().any(|it| Some(&it.kind) == terminal)
    {
        mender.offer_replacement(old.span.clone(), directive);
    }
}
