//! The open texts under one language: their parses, and the answers about them.

use crate::Problem;
use crate::features::{colours, completion, diagnostics, folding, outline, selection};
use crate::language::Language;
use crate::parsed::Parsed;
use crate::protocol::{Client, Ending, Event, Params, Refusal, legend, symbols};
use lsp_types::{CodeActionKind, CodeActionOptions, CompletionOptions, OneOf, Position, ServerCapabilities};
use serde_json::{Value, json};
use std::{collections::HashMap, io};

/// It borrows the grammar, so a new grammar takes a new one. The texts themselves stay with the [`Client`].
pub struct Session<'g> {
    language: Language<'g>,
    analyses: HashMap<String, Analysis<'g>>,
}

struct Analysis<'g> {
    /// `None` past a limit.
    parsed: Option<Parsed<'g>>,
    problems: Vec<Problem>,
}

/// They are the same for every grammar, as they cannot change with it.
pub fn capabilities() -> ServerCapabilities {
    let fixes =
        CodeActionOptions { code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]), ..Default::default() };
    ServerCapabilities {
        code_action_provider: Some(fixes.into()),
        completion_provider: Some(CompletionOptions::default()),
        semantic_tokens_provider: Some(legend::capability().into()),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        document_symbol_provider: Some(OneOf::Left(true)),
        ..ServerCapabilities::default()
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
        let parsed = match self.analyses.remove(uri).and_then(|analysis| analysis.parsed) {
            Some(parsed) => parsed.follow(text.as_str()),
            None => Parsed::new(self.language.parser, text.as_str().to_owned()),
        };
        let problems: Vec<Problem> = match &parsed {
            Ok(parsed) => {
                let found = self.language.checks.iter().flat_map(|check| check(parsed.node()));
                parsed.errors().iter().map(Problem::of_error).chain(found).collect()
            }
            Err(limit) => vec![Problem::of_error(limit)],
        };
        let shown: Vec<_> = problems.iter().map(|it| json!(diagnostics::diagnostic(text, it))).collect();
        self.analyses.insert(uri.to_owned(), Analysis { parsed: parsed.ok(), problems });
        client.publish(uri, &shown)
    }

    fn answer(&self, client: &Client, method: &str, params: &Params) -> Result<Value, Refusal> {
        let language = &self.language;
        let subject = || {
            let uri = params.uri()?;
            let analysis = self.analyses.get(uri).ok_or_else(|| Refusal::not_open(uri))?;
            Ok((&client.texts()[uri].text, analysis.parsed.as_ref(), &analysis.problems))
        };
        Ok(match method {
            "textDocument/codeAction" => {
                let (text, _, problems) = subject()?;
                let asked = text.span(params.get("/range")?);
                let problems = if params.wants_quick_fixes()? { &problems[..] } else { &[] };
                diagnostics::quick_fixes(params.uri()?, text, problems, asked).into()
            }
            "textDocument/completion" => {
                let (text, parsed, _) = subject()?;
                let cursor = text.offset(params.get("/position")?);
                json!(parsed.map(|parsed| completion::complete(language, text, parsed.errors(), cursor)))
            }
            "textDocument/semanticTokens/full" => {
                let (text, parsed, _) = subject()?;
                json!(parsed.map(|parsed| colours::colours(language, text, parsed, 0..usize::MAX)))
            }
            "textDocument/semanticTokens/range" => {
                let (text, parsed, _) = subject()?;
                let asked = text.span(params.get("/range")?);
                json!(parsed.map(|parsed| colours::colours(language, text, parsed, asked)))
            }
            "textDocument/foldingRange" => {
                let (text, parsed, _) = subject()?;
                json!(parsed.map(|parsed| folding::folds(language, text, parsed)))
            }
            "textDocument/selectionRange" => {
                let (text, parsed, _) = subject()?;
                let offsets =
                    params.get::<Vec<Position>>("/positions")?.into_iter().map(|it| text.offset(it));
                let select =
                    |root| Vec::from_iter(offsets.map(|offset| selection::selection(text, root, offset)));
                json!(parsed.map(Parsed::node).map(select))
            }
            "textDocument/documentSymbol" => {
                let (text, parsed, _) = subject()?;
                let uri = params.uri()?;
                let symbols = parsed.map(|parsed| outline::outline(&language.roles, text, parsed.node()));
                json!(symbols.map(|symbols| symbols::for_client(client, uri, &symbols)))
            }
            _ => return Err(Refusal::unknown_method(method)),
        })
    }
}
