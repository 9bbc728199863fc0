//! Makes one document of all the files, in which each name that is defined has become the index of its production.

use super::items::{Document, Form, Item, Production};
use crate::import::scopes::Scopes;
use std::collections::HashMap;

#[derive(Default)]
struct Linker {
    scopes: Scopes,
    indexes: HashMap<String, usize>,
}

/// The first file says whether the grammar has tokens.
pub(super) fn link(mut files: Vec<Document<'_>>) -> Document<'_> {
    let mut linker = Linker::default();
    for (file, document) in files.iter_mut().enumerate() {
        for production in document.productions.iter_mut().filter(|it| lone_link(it).is_none()) {
            linker.define(file, production);
        }
    }
    for (file, document) in files.iter_mut().enumerate() {
        document.productions.retain_mut(|production| !linker.is_replaced(file, production));
        for production in &document.productions {
            linker.indexes.insert(production.name.clone(), linker.indexes.len());
        }
    }

    let mut whole =
        Document { divider: files.first().and_then(|first| first.divider), ..Document::default() };
    for (file, mut document) in files.into_iter().enumerate() {
        for Production { alternatives, is_lexical, name, .. } in &mut document.productions {
            if let [Item { form: form @ Form::Link(_), .. }] = &mut alternatives[..] {
                linker.follow_link(file, form, name);
            }
            let mut uses = Vec::new();
            for item in alternatives {
                linker.resolve(file, item, *is_lexical);
                item.add_uses(&mut uses);
            }
            whole.uses.push(uses);
        }
        for item in
            document.preferences.as_flattened_mut().iter_mut().chain(document.delimiters.as_flattened_mut())
        {
            linker.resolve(file, item, true);
        }
        whole.productions.extend(document.productions);
        whole.preferences.extend(document.preferences);
        whole.delimiters.extend(document.delimiters);
        whole.equivalences.extend(document.equivalences);
        whole.has_ordered_choice |= document.has_ordered_choice;
    }
    whole
}

/// A token may have the name of a rule.
fn key(is_lexical: bool, name: &str) -> String {
    format!("{} {name}", if is_lexical { "token" } else { "rule" })
}

/// The address, if a link is all there is to a rule. A token stays one, whatever its link leads to.
fn lone_link<'t>(production: &Production<'t>) -> Option<&'t str> {
    match production.alternatives[..] {
        [Item { form: Form::Link(address), .. }] if !production.is_lexical => Some(address),
        _ => None,
    }
}

/// The rule that an address ends in, as `#NT-Name` does.
fn linked_name(address: &str) -> Option<&str> {
    address.rsplit_once("#NT-").map(|(_, name)| name)
}

impl Linker {
    fn define(&mut self, file: usize, Production { name, is_lexical, .. }: &mut Production<'_>) {
        let is_namesake = *is_lexical && self.scopes.own(file, &key(false, name)).is_some();
        let spelling = if is_namesake { format!("{name}^token") } else { name.clone() };
        *name = self.scopes.define(file, &key(*is_lexical, name), &spelling);
    }

    /// Lets the rule of another file take the place of a link that has its name. Defines any other link.
    fn is_replaced(&mut self, file: usize, production: &mut Production<'_>) -> bool {
        let (Some(address), name) = (lone_link(production), &production.name) else { return false };
        let is_same = linked_name(address).is_none_or(|linked| linked == name);
        let title = self.elsewhere(file, name, false).filter(|_| is_same).map(str::to_owned);
        match title.clone() {
            Some(title) => self.scopes.borrow(file, &key(false, name), title),
            None => self.define(file, production),
        }
        title.is_some()
    }

    /// Looks first among the productions whose kind `is_lexical` gives.
    fn elsewhere(&self, file: usize, name: &str, is_lexical: bool) -> Option<&str> {
        let find = |is_lexical| self.scopes.elsewhere(file, &key(is_lexical, name), name);
        find(is_lexical).or_else(|| find(!is_lexical))
    }

    /// `default` is the rule that it means if its address names none.
    fn follow_link(&self, file: usize, form: &mut Form<'_>, default: &str) {
        if let Form::Link(address) = form
            && let Some(title) = self.elsewhere(file, linked_name(address).unwrap_or(default), false)
        {
            *form = Form::Rule(self.indexes[title]);
        }
    }

    fn resolve(&self, file: usize, item: &mut Item<'_>, wants_token: bool) {
        if let Form::Name(name) = item.form {
            let own = |is_lexical| self.scopes.own(file, &key(is_lexical, name));
            let own = own(wants_token).or_else(|| own(!wants_token));
            if let Some(title) = own.or_else(|| self.elsewhere(file, name, wants_token)) {
                item.form = Form::Rule(self.indexes[title]);
            }
        }
        self.follow_link(file, &mut item.form, "");
        let wants_token = wants_token || matches!(item.form, Form::Tagged(..));
        item.parts_mut().iter_mut().for_each(|part| self.resolve(file, part, wants_token));
    }
}
