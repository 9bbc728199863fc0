//! Renames a thing in all the files that share it, unless that would change what any name means.

use super::{Answer, Subject};
use crate::lsp::document::Document;
use crate::lsp::index::{Key, Mention, Role, Scope, Slot};
use crate::lsp::workspace::Documents;
use earley_gen_core::notation::lexer::{self, Kind};
use earley_server::__private::Refusal;
use serde_json::{Map, Value, json};
use std::collections::HashSet;

pub fn prepare(subject: &Subject<'_>) -> Answer {
    let Some(mention) = subject.mention()? else { return Ok(Value::Null) };
    files(subject, &mention.key)?;
    Ok(json!({ "range": subject.document.text.range(mention.span.clone()), "placeholder": mention.key.name }))
}

pub fn rename(subject: &Subject<'_>) -> Answer {
    let name: &str = subject.params.get("/newName")?;
    let old = &subject.mention()?.ok_or_else(|| Refusal::failed("there is no name here to rename"))?.key;
    if name.is_empty()
        || !matches!(lexer::next(name), (Ok(Some(Kind::Name(_))), length) if length == name.len())
    {
        return Err(Refusal::failed(format!(
            "{name:?} is not a name: write an identifier, perhaps with primes"
        )));
    }
    let (new, (sharing, around)) = (Key { name: name.to_owned(), ..old.clone() }, files(subject, old)?);
    if new != *old {
        around.iter().try_for_each(|document| check_free(document, &new))?;
        sharing.iter().try_for_each(|document| check_capture(document, old, name))?;
    }
    let edits =
        |it: &Document| it.index().mentions_of(old).map(|at| it.text.edit(at.span.clone(), name)).collect();
    let changes: Map<String, Value> = sharing.iter().map(|it| (it.uri.clone(), edits(it))).collect();
    Ok(json!({ "changes": changes }))
}

/// The files that mention the thing, and all the files of their grammars.
fn files<'s>(subject: &Subject<'s>, key: &Key) -> Result<(Documents<'s>, Documents<'s>), Refusal> {
    let (sharing, around) = subject.workspace.sharing(subject.document, key);
    // Its declarations and its code may hold the name in places that are not known.
    if let Some(foreign) = sharing.iter().find(|it| it.is_foreign()) {
        let (name, file) = (&key.name, foreign.file_name());
        return Err(Refusal::failed(format!(
            "`{name}` stands in {file}, and only .earley files can be changed"
        )));
    }
    Ok((sharing, around))
}

fn check_free(document: &Document, new: &Key) -> Result<(), Refusal> {
    match document.index().mentions_of(new).find_map(|it| Some((it, it.defines()?))) {
        Some((taken, sort)) => Err(refusal(document, taken, &format!("is taken by this {}", sort.name()))),
        None => Ok(()),
    }
}

/// A parameter hides a rule or token of its name, in the right side of its template.
fn check_capture(document: &Document, old: &Key, name: &str) -> Result<(), Refusal> {
    let index = document.index();
    let is_item = |it: &&Mention| it.role == Role::Uses(Slot::Item);
    let users: HashSet<usize> = match old.scope {
        Scope::Symbols => index.mentions_of(old).filter(is_item).map(|it| it.statement).collect(),
        Scope::Parameters(_) => index.mentions_of(old).map(|it| it.statement).collect(),
        _ => return Ok(()),
    };
    let is_rival = |it: &&Mention| match it.key.scope {
        Scope::Symbols => old.scope != Scope::Symbols && is_item(it),
        Scope::Parameters(_) => old.scope == Scope::Symbols,
        _ => false,
    };
    let mut beside = index.mentions.iter().filter(|it| it.key.name == name && users.contains(&it.statement));
    let reason = "would name both a parameter and something else in this template";
    beside.find(is_rival).map_or(Ok(()), |rival| Err(refusal(document, rival, reason)))
}

fn refusal(document: &Document, rival: &Mention, reason: &str) -> Refusal {
    let line = document.text.line(rival.span.start) + 1;
    Refusal::failed(format!("{}:{line}: `{}` {reason}", document.file_name(), rival.key.name))
}
