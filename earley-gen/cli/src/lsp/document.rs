//! One version of one grammar file. It never changes, so threads share it, and a pointer tells it from other versions.

use super::index::Index;
use super::uri;
use earley_gen::__private::place;
use earley_gen::Notation;
use earley_gen_core::import;
use earley_server::__private::Text;
use serde_json::{Value, json};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub struct Document {
    pub uri: String,
    /// With all links followed. A text that is no file has its URI here, which is no absolute path.
    pub path: PathBuf,
    pub notation: Notation,
    pub text: Text,
    pub is_open: bool,
    imports: OnceLock<Vec<Import>>,
    index: OnceLock<Index>,
}

pub struct Import {
    /// With all links followed.
    pub path: PathBuf,
    pub span: Range<usize>,
}

impl Document {
    pub fn open(uri: &str, text: Text) -> Self {
        let path = uri::to_path(uri);
        let notation = import::notation_of(path.as_deref().unwrap_or(Path::new(uri)));
        let path = path.map_or_else(|| Path::new(".").join(uri.replace('/', "%2F")), |path| place(&path));
        let (imports, index) = Default::default();
        Self { uri: uri.to_owned(), path, notation, text, is_open: true, imports, index }
    }

    pub fn saved(uri: String, path: &Path, text: Text) -> Self {
        let (notation, (imports, index)) = (import::notation_of(path), Default::default());
        Self { uri, path: path.to_owned(), notation, text, is_open: false, imports, index }
    }

    /// `None` if it is no file.
    pub fn folder(&self) -> Option<&Path> {
        self.path.parent().filter(|folder| folder.is_absolute())
    }

    pub fn imports(&self) -> &[Import] {
        self.imports.get_or_init(|| {
            let inclusions = import::inclusions(self.notation, self.text.as_str()).into_iter();
            let beside = |written: &str| Some(place(&self.folder()?.join(written)));
            inclusions
                .filter_map(|it| Some(Import { path: beside(&it.path)?, span: it.span.range() }))
                .collect()
        })
    }

    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self.notation, self.text.as_str()))
    }

    pub fn is_foreign(&self) -> bool {
        self.notation != Notation::Earley
    }

    pub fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn location(&self, span: Range<usize>) -> Value {
        json!({ "uri": self.uri, "range": self.text.range(span) })
    }
}
