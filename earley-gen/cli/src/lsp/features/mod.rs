//! The answers to requests.

mod colours;
mod completion;
mod directives;
mod fixes;
mod formatting;
mod hover;
mod navigation;
mod outline;
mod rename;

use super::checks::Checks;
use super::document::Document;
use super::index::{Key, Mention, Sort};
use super::workspace::Workspace;
use earley_server::__private::{Client, Params, Refusal, answers};
use lsp_types::{CompletionOptions, OneOf, RenameOptions, ServerCapabilities};
use serde_json::Value;
use std::collections::HashMap;
use std::sync::Arc;

type Answer = Result<Value, Refusal>;
type Feature = fn(&Subject<'_>) -> Answer;

/// A request about an open text, and all that can answer it.
pub struct Subject<'s> {
    pub client: &'s Client,
    pub workspace: &'s Workspace,
    pub checks: &'s Checks,
    pub document: &'s Arc<Document>,
    pub params: &'s Params,
}

/// What must be up to date before a request is answered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    Texts,
    /// Also the search of the workspace, since a missed file would do harm.
    Importers,
    Checks,
}

pub fn capabilities() -> ServerCapabilities {
    let completion = CompletionOptions { trigger_characters: Some(vec!["%".into()]), ..Default::default() };
    let rename =
        RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    ServerCapabilities {
        completion_provider: Some(completion),
        definition_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(rename)),
        ..answers::capabilities()
    }
}

pub fn find(method: &str) -> Option<(Needs, Feature)> {
    Some(match method.strip_prefix("textDocument/")? {
        "codeAction" => (Needs::Checks, fixes::quick_fixes),
        "completion" => (Needs::Texts, completion::complete),
        "definition" => (Needs::Texts, navigation::definition),
        "documentHighlight" => (Needs::Texts, navigation::highlights),
        "documentSymbol" => (Needs::Texts, outline::outline),
        "formatting" => (Needs::Texts, formatting::format),
        "hover" => (Needs::Checks, hover::hover),
        "prepareRename" => (Needs::Texts, rename::prepare),
        "references" => (Needs::Importers, navigation::references),
        "rename" => (Needs::Importers, rename::rename),
        "semanticTokens/full" | "semanticTokens/range" => (Needs::Texts, colours::colours),
        _ => return None,
    })
}

impl<'s> Subject<'s> {
    fn cursor(&self) -> Result<usize, Refusal> {
        Ok(self.document.text.offset(self.params.get("/position")?))
    }

    /// The name at the cursor.
    fn mention(&self) -> Result<Option<&'s Mention>, Refusal> {
        Ok(self.document.index().mention_at(self.cursor()?))
    }

    /// What each name that the text can use is.
    fn sorts(&self) -> HashMap<&'s Key, Sort> {
        let mut sorts = HashMap::new();
        for index in self.workspace.visible_from(self.document).into_iter().map(|it| it.index()) {
            for (mention, sort) in index.mentions.iter().filter_map(|it| Some((it, it.defines()?))) {
                // The `%override` of a token looks like a rule.
                match index.statements[mention.statement].is_override {
                    true => _ = sorts.entry(&mention.key).or_insert(sort),
                    false => _ = sorts.insert(&mention.key, sort),
                }
            }
        }
        sorts
    }
}
