//! The open texts under one language: their parses, and the answers about them.

use crate::Problem;
use crate::difference::difference;
use crate::features::{colours, completion, diagnostics, folding, outline, selection};
use crate::language::Language;
use crate::protocol::{Client, Ending, Event, Params, Refusal, answers};
use earley_runtime::Document;
use lsp_types::{CompletionOptions, Position, ServerCapabilities};
use serde_json::{Value, json};
use std::{collections::HashMap, io};

/// It borrows the grammar, so a new grammar takes a new one. The texts themselves stay with the [`Client`].
pub struct Session<'g> {
    language: Language<'g>,
    analyses: HashMap<String, Analysis<'g>>,
}

struct Analysis<'g> {
    /// `None` past a limit.
    document: Option<Document<'g>>,
    problems: Vec<Problem>,
}

/// They are the same for every grammar, as they cannot change with it.
pub fn capabilities() -> ServerCapabilities {
    ServerCapabilities {
        completion_provider: Some(CompletionOptions::default()),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        ..answers::capabilities()
    }
}

impl<'g> Session<'g> {
    /// Publishes the diagnostics of the texts that are open already.
    pub fn new(language: Language<'g>, client: &Client) -> io::Result<Self> {
        let mut session = Self { language, analyses: HashMap::new() };
        client.texts().keys().try_for_each(|uri| session.analyse(client, uri))?;
        Ok(session)
    }

    pub fn handle(&mut self, client: &Client, event: Event) -> io::Result<Option<Ending>> {
        match event {
            Event::Changed(uri) => self.analyse(client, &uri)?,
            Event::Closed(uri) => {
                self.analyses.remove(&uri);
                client.publish(&uri, &[])?;
            }
            Event::Request { id, method, params } => {
                client.respond(id, self.answer(client, &method, &params))?
            }
            Event::Started | Event::Idle => {}
            Event::End(ending) => return Ok(Some(ending)),
        }
        Ok(None)
    }

    fn analyse(&mut self, client: &Client, uri: &str) -> io::Result<()> {
        let text = &client.texts()[uri].text;
        let document = match self.analyses.remove(uri).and_then(|analysis| analysis.document) {
            Some(mut document) => {
                let (span, replacement) = difference(document.text(), text.as_str());
                document.edit(span, replacement).map(|()| document)
            }
            None => self.language.parser.document(text.as_str().to_owned()),
        };
        let problems: Vec<Problem> = match &document {
            Ok(document) => {
                let found = self.language.checks.iter().flat_map(|check| check(document.tree().node()));
                document.errors().iter().map(Problem::of_error).chain(found).collect()
            }
            Err(limit) => vec![Problem::of_error(limit)],
        };
        let shown: Vec<_> = problems.iter().map(|it| diagnostics::diagnostic(text, it)).collect();
        self.analyses.insert(uri.to_owned(), Analysis { document: document.ok(), problems });
        client.publish(uri, &shown)
    }

    fn answer(&self, client: &Client, method: &str, params: &Params) -> Result<Value, Refusal> {
        let language = &self.language;
        let subject = || {
            let uri = params.uri()?;
            let analysis = self.analyses.get(uri).ok_or_else(|| Refusal::not_open(uri))?;
            Ok((&client.texts()[uri].text, analysis.document.as_ref(), &analysis.problems))
        };
        Ok(match method {
            "textDocument/codeAction" => {
                let (text, _, problems) = subject()?;
                let asked = text.span(params.get("/range")?);
                let problems = if params.wants_quick_fixes()? { &problems[..] } else { &[] };
                diagnostics::quick_fixes(params.uri()?, text, problems, asked).into()
            }
            "textDocument/completion" => {
                let (text, document, _) = subject()?;
                let cursor = text.offset(params.get("/position")?);
                json!(document.map(|it| completion::complete(language, text, it.errors(), cursor)))
            }
            "textDocument/semanticTokens/full" => {
                let (text, document, _) = subject()?;
                json!(document.map(|it| colours::colours(language, text, it.tree(), 0..usize::MAX)))
            }
            "textDocument/semanticTokens/range" => {
                let (text, document, _) = subject()?;
                let asked = text.span(params.get("/range")?);
                json!(document.map(|it| colours::colours(language, text, it.tree(), asked)))
            }
            "textDocument/foldingRange" => {
                let (text, document, _) = subject()?;
                json!(document.map(|it| folding::folds(language, text, it.tree())))
            }
            "textDocument/selectionRange" => {
                let (text, document, _) = subject()?;
                let offsets =
                    params.get::<Vec<Position>>("/positions")?.into_iter().map(|it| text.offset(it));
                let select =
                    |root| Vec::from_iter(offsets.map(|offset| selection::selection(text, root, offset)));
                json!(document.map(|it| select(it.tree().node())))
            }
            "textDocument/documentSymbol" => {
                let (text, document, _) = subject()?;
                let uri = params.uri()?;
                let symbols = document.map(|it| outline::outline(&language.roles, text, it.tree().node()));
                json!(symbols.map(|symbols| answers::outline(client, uri, &symbols)))
            }
            _ => return Err(Refusal::unknown_method(method)),
        })
    }
}
