//! What the generator says of one version of a grammar, in the editor's terms.

use super::document::Document;
use earley_gen::__private::place;
use earley_gen::{Builder, Diagnostic, Notation, RuleSets, Severity};
use earley_gen_core::diagnostic::located;
use earley_gen_core::fault::{Fault, Faults};
use earley_gen_core::import::{self, antlr};
use earley_gen_core::source::{FileId, Source, Span};
use lsp_types::{DiagnosticSeverity, DiagnosticTag};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, LazyLock};

pub struct Report {
    pub findings: Vec<Finding>,
    pub sets: Option<Arc<Sets>>,
}

pub struct Finding {
    pub document: Arc<Document>,
    pub span: Range<usize>,
    pub fault: Fault,
    /// The other places that explain it, as the protocol has them.
    related: Vec<Value>,
}

type Rows = Vec<Row>;

pub struct Sets {
    /// They are spelled out when a hover first needs them.
    pub rows: LazyLock<Rows, Box<dyn FnOnce() -> Rows + Send>>,
    /// Whether they still hold tokens that guards may forbid.
    pub lack_guards: bool,
}

pub struct Row {
    /// With the arguments of a template.
    pub rule: String,
    pub is_nullable: bool,
    pub first: Vec<String>,
    pub follow: Vec<String>,
}

/// In each of these, `files` are those of a grammar, its root first.
impl Report {
    /// The stages that need no lexer and no automaton.
    pub fn quick(files: &[Arc<Document>]) -> Self {
        let (diagnostics, draft) = builder(files).__draft();
        let sets = draft.map(|draft| Sets {
            lack_guards: draft.has_gates(),
            rows: LazyLock::new(Box::new(move || rows(draft.sets()))),
        });
        let mut findings = findings(&diagnostics, files);
        // A build stops before it parses anything if it cannot read one of the files.
        if sets.is_none() && diagnostics.iter().any(|it| matches!(it.code(), "io" | "import" | "encoding")) {
            findings.extend(files.iter().filter(|it| it.is_open).flat_map(syntax_errors));
        }
        Self { findings, sets: sets.map(Arc::new) }
    }

    /// All that `earley check` does. It has sets only if guards change them, and is `None` if it is no longer wanted.
    pub fn full(files: &[Arc<Document>], is_wanted: impl Fn() -> bool) -> Option<Self> {
        let grammar = match builder(files).load() {
            Ok(grammar) => Some(grammar).filter(|_| is_wanted())?,
            Err(error) => return Some(Self { findings: findings(error.diagnostics(), files), sets: None }),
        };
        let exact = grammar.__stages().gated.map(|_| rows(grammar.sets()));
        let sets = exact.map(|rows| Sets { rows: LazyLock::new(Box::new(|| rows)), lack_guards: false });
        Some(Self { findings: findings(grammar.warnings(), files), sets: sets.map(Arc::new) })
    }

    /// For a check that has panicked.
    pub fn crashed(files: &[Arc<Document>]) -> Self {
        let fault =
            Fault::error("internal", None, "the check of this grammar has failed, by a fault in `earley`");
        let finding = Finding { document: Arc::clone(&files[0]), span: 0..0, fault, related: Vec::new() };
        Self { findings: vec![finding], sets: None }
    }

    pub fn has_errors(&self) -> bool {
        self.findings.iter().any(|it| it.fault.severity == Severity::Error)
    }
}

fn builder(files: &[Arc<Document>]) -> Builder {
    let root = &files[0];
    let builder = match root.is_open {
        true => Builder::from_text(&root.path, root.text.as_str()),
        false => Builder::new(&root.path),
    };
    let builder = if root.folder().is_some() { builder } else { builder.__without_folder() };
    let open = files.iter().filter(|it| it.is_open);
    open.fold(builder.notation(root.notation), |builder, it| builder.__holding(&it.path, it.text.as_str()))
}

/// Those of one file alone, if its notation has imports.
fn syntax_errors(document: &Arc<Document>) -> Vec<Finding> {
    let (text, mut faults) = (document.text.as_str().trim_start_matches('\u{feff}'), Faults::default());
    let source = Arc::new(Source::new(document.file_name(), text.to_owned()));
    match document.notation {
        Notation::Earley => import::check_syntax(&source, &mut faults),
        Notation::Antlr => _ = antlr::document::read(text, Span::from(0..text.len()), &mut faults),
        _ => {}
    }
    findings(&located(faults, &source), std::slice::from_ref(document))
}

fn rows(sets: Vec<RuleSets<'_>>) -> Rows {
    let owned = |tokens: Vec<&str>| tokens.into_iter().map(str::to_owned).collect();
    let row = |it: RuleSets<'_>| Row {
        rule: it.rule.to_owned(),
        is_nullable: it.nullable,
        first: owned(it.first),
        follow: owned(it.follow),
    };
    sets.into_iter().map(row).collect()
}

fn findings(diagnostics: &[Diagnostic], files: &[Arc<Document>]) -> Vec<Finding> {
    let Some((_, source)) = diagnostics.first().map(Diagnostic::__parts) else { return Vec::new() };
    let by_path: HashMap<_, _> = files.iter().map(|it| (&it.path, it)).collect();
    let documents: Vec<_> =
        source.files.iter().map(|it| by_path.get(&place(Path::new(&it.name))).copied()).collect();
    let locate = |span: Span| {
        let (file, span) = source.locate(span);
        let document = if file == FileId::ROOT { files.first() } else { documents[file.0 as usize] };
        let Some(document) = document else { return (&files[0], 0..0) };
        // A build drops the byte-order mark, which an editor may keep.
        let text = document.text.as_str();
        let mark = text.len() - text.trim_start_matches('\u{feff}').len();
        (document, document.text.boundary(span.start + mark)..document.text.boundary(span.end + mark))
    };
    let finding = |diagnostic: &Diagnostic| {
        let fault = diagnostic.__parts().0.clone();
        let (document, span) = locate(fault.span.unwrap_or_default());
        let others = fault.related.iter().map(|(span, label)| (locate(*span), &**label));
        let root = (document.path != files[0].path).then_some(((&files[0], 0..0), "found in this grammar"));
        let related = others
            .chain(root)
            .map(|((it, span), label)| json!({ "location": it.location(span), "message": label }));
        Finding { document: Arc::clone(document), span, related: related.collect(), fault }
    };
    diagnostics.iter().map(finding).collect()
}

impl Finding {
    pub fn to_diagnostic(&self) -> Value {
        let Fault { severity, code, message, notes, help, .. } = &self.fault;
        let remarks = notes.iter().map(|it| format!("\nnote: {it}"));
        let remarks: String = remarks.chain(help.iter().map(|it| format!("\nhelp: {it}"))).collect();
        let is_error = *severity == Severity::Error;
        let mut diagnostic = json!({
            "range": self.document.text.range(self.span.clone()),
            "severity": if is_error { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING },
            "code": code,
            "source": "earley",
            "message": format!("{message}{remarks}"),
        });
        if !self.related.is_empty() {
            diagnostic["relatedInformation"] = self.related.clone().into();
        }
        if self.is_about_disuse() {
            diagnostic["tags"] = json!([DiagnosticTag::UNNECESSARY]);
        }
        diagnostic
    }

    pub fn is_about_disuse(&self) -> bool {
        matches!(self.fault.code, "unreachable" | "unused-token" | "unused-flag")
    }
}
