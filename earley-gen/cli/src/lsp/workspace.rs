//! The grammar files that the server knows, and which of them import which. An open text stands for its file.

use super::disk::{self, Folders, Stamp};
use super::document::Document;
use super::index::{Key, Mention};
use super::uri;
use earley_gen::__private::place;
use earley_gen::Notation;
use earley_gen_core::graph;
use earley_server::__private::{Client, Encoding, Text};
use itertools::Itertools;
use serde_json::Value;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub type Documents<'w> = Vec<&'w Arc<Document>>;

pub struct Workspace {
    encoding: Encoding,
    /// The editor's folders, as it spells them and with their links followed.
    roots: Vec<(PathBuf, PathBuf)>,
    folders: Folders,
    /// The files that may import an open one. `None` if they are to be searched for again.
    found: Option<Vec<PathBuf>>,
    /// By their URIs.
    open: BTreeMap<String, Arc<Document>>,
    saved: HashMap<PathBuf, (Stamp, Arc<Document>)>,
    graph: Graph,
}

/// The documents as of the last refresh, by number.
#[derive(Default)]
struct Graph {
    documents: Vec<Arc<Document>>,
    numbers: HashMap<PathBuf, u32>,
    imports: Vec<Vec<u32>>,
    importers: Vec<Vec<u32>>,
    /// For each that is imported by none, or only in a cycle of its own: the first of that cycle.
    tops: Vec<Option<u32>>,
}

impl Workspace {
    pub fn new(client: &Client) -> Self {
        let given = client.initialize_params();
        let folders: Vec<Value> = given.get("/workspaceFolders").unwrap_or_default();
        let uris = folders.iter().filter_map(|it| it["uri"].as_str()).chain(given.get("/rootUri").ok());
        let paths = uris.filter_map(uri::to_path).chain(given.get("/rootPath").ok());
        let roots = paths.map(|path| (path.clone(), place(&path))).unique_by(|it| it.1.clone()).collect();
        let (folders, found, open, saved, graph) = Default::default();
        Self { encoding: client.encoding(), roots, folders, found, open, saved, graph }
    }

    pub fn open(&mut self, uri: &str, text: Text) {
        if self.open.insert(uri.to_owned(), Arc::new(Document::open(uri, text))).is_none() {
            self.expect_new_files();
        }
    }

    pub fn close(&mut self, uri: &str) {
        self.open.remove(uri);
        self.expect_new_files();
    }

    pub fn expect_new_files(&mut self) {
        self.found = None;
    }

    /// Takes in the changes to open texts and to files. All that follows tells of the last refresh.
    pub fn refresh(&mut self) {
        let found = self.found.take().unwrap_or_else(|| self.search());
        let mut known: BTreeMap<PathBuf, Arc<Document>> =
            self.open.values().map(|it| (it.path.clone(), Arc::clone(it))).collect();
        let imports = |document: &Document| document.imports().iter().map(|it| it.path.clone()).collect_vec();
        let mut pending = known.values().flat_map(|it| imports(it)).chain(found.clone()).collect_vec();
        while let Some(path) = pending.pop() {
            if let Some(document) = (!known.contains_key(&path)).then(|| self.read(&path)).flatten() {
                pending.extend(imports(&document));
                known.insert(path, document);
            }
        }
        self.saved.retain(|path, _| known.contains_key(path));
        (self.found, self.graph) = (Some(found), Graph::new(known.into_values().collect()));
    }

    fn search(&mut self) -> Vec<PathBuf> {
        let mut found = self.folders.files_below(self.roots.iter().map(|it| it.1.clone()));
        for document in self.open.values() {
            let extension = if document.notation == Notation::Antlr { "g4" } else { "earley" };
            found.extend(document.folder().into_iter().flat_map(|it| self.folders.files_in(it, extension)));
        }
        found
    }

    fn read(&mut self, path: &Path) -> Option<Arc<Document>> {
        let (stamp, earlier) = (Stamp::of(path), self.saved.get(path));
        if let Some((_, document)) = earlier.filter(|it| it.0.is_surely(stamp)) {
            return Some(Arc::clone(document));
        }
        let text = disk::read(path)?;
        let document = match earlier {
            Some((_, document)) if document.text.as_str() == text => Arc::clone(document),
            _ => Arc::new(Document::saved(self.uri_of(path), path, Text::new(text, self.encoding))),
        };
        self.saved.insert(path.to_owned(), (stamp, Arc::clone(&document)));
        Some(document)
    }

    /// If the editor's folder is a link, its files are named through that link.
    fn uri_of(&self, path: &Path) -> String {
        let spelled =
            self.roots.iter().find_map(|(root, real)| Some(root.join(path.strip_prefix(real).ok()?)));
        uri::from_path(spelled.as_deref().unwrap_or(path))
    }

    pub fn opened(&self, uri: &str) -> Option<&Arc<Document>> {
        self.open.get(uri)
    }

    pub fn open_documents(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.open.values()
    }

    pub fn at(&self, path: &Path) -> Option<&Arc<Document>> {
        self.graph.numbers.get(path).map(|&number| &self.graph.documents[number as usize])
    }

    /// The document, and then all that it imports, directly or not.
    pub fn grammar_of<'w>(&'w self, root: &'w Arc<Document>) -> Documents<'w> {
        let Graph { documents, numbers, imports, .. } = &self.graph;
        let reached = documents.iter().zip(graph::reachable(imports, [numbers[&root.path]]));
        let others = reached.filter(|(it, is_reached)| *is_reached && it.path != root.path).map(|it| it.0);
        [root].into_iter().chain(others).collect()
    }

    /// The roots of the largest grammars that hold the document. That is itself if none imports it.
    pub fn tops_over<'w>(&'w self, document: &'w Arc<Document>) -> Documents<'w> {
        let Graph { documents, numbers, importers, tops, .. } = &self.graph;
        let own = numbers[&document.path];
        if tops[own as usize].is_some() {
            return vec![document];
        }
        let above = tops.iter().zip(graph::reachable(importers, [own])).filter(|it| it.1);
        above.filter_map(|it| *it.0).unique().map(|top| &documents[top as usize]).collect()
    }

    /// All the files whose names the document can use: those of its own grammar, and then those of its importers'.
    pub fn visible_from<'w>(&'w self, document: &'w Arc<Document>) -> Documents<'w> {
        let roots = [document].into_iter().chain(self.tops_over(document));
        roots.flat_map(|root| self.grammar_of(root)).unique_by(|it| &it.path).collect()
    }

    /// The definitions that a name in the document leads to, any `%override` first.
    pub fn definitions<'w>(
        &'w self,
        document: &'w Arc<Document>,
        key: &Key,
    ) -> Vec<(&'w Document, &'w Mention)> {
        let among = |documents: Documents<'w>| {
            let of_one =
                |it: &'w Arc<Document>| it.index().mentions_of(key).map(move |mention| (&**it, mention));
            documents.into_iter().flat_map(of_one).filter(|it| it.1.defines().is_some()).collect_vec()
        };
        let own = Some(among(self.grammar_of(document))).filter(|own| !own.is_empty());
        let mut found = own.unwrap_or_else(|| among(self.visible_from(document)));
        found.sort_by_key(|(document, mention)| !document.index().statements[mention.statement].is_override);
        found
    }

    /// The files in which a name means what it does in the document, and all the files of their grammars.
    ///
    /// Two importers of one file may each have a `value` of their own. It is one thing only if that file mentions it too.
    pub fn sharing<'w>(&'w self, document: &'w Arc<Document>, key: &Key) -> (Documents<'w>, Documents<'w>) {
        let (mut sharing, mut around, mut done) = (vec![document], vec![document], 0);
        let (mut roots, mut files) = (HashSet::new(), HashSet::from([&document.path]));
        while let Some(&next) = sharing.get(done) {
            let new_roots = self.tops_over(next).into_iter().filter(|it| roots.insert(&it.path));
            for other in new_roots.flat_map(|it| self.grammar_of(it)).filter(|it| files.insert(&it.path)) {
                around.push(other);
                sharing.extend(other.index().mentions_of(key).next().map(|_| other));
            }
            done += 1;
        }
        (sharing, around)
    }
}

impl Graph {
    fn new(documents: Vec<Arc<Document>>) -> Self {
        let numbers: HashMap<PathBuf, u32> = documents.iter().map(|it| it.path.clone()).zip(0..).collect();
        let (mut imports, mut importers) =
            (vec![Vec::new(); documents.len()], vec![Vec::new(); documents.len()]);
        for (number, document) in documents.iter().enumerate() {
            for &other in document.imports().iter().filter_map(|it| numbers.get(&it.path)) {
                let notation = documents[other as usize].notation;
                if notation == document.notation || notation == Notation::Yacc {
                    imports[number].push(other);
                    importers[other as usize].push(number as u32);
                }
            }
        }
        let mut tops = vec![None; documents.len()];
        for mut cycle in graph::components(&imports) {
            cycle.sort_unstable();
            if cycle.iter().flat_map(|&it| &importers[it as usize]).all(|it| cycle.binary_search(it).is_ok())
            {
                cycle.iter().for_each(|&it| tops[it as usize] = Some(cycle[0]));
            }
        }
        Self { documents, numbers, imports, importers, tops }
    }
}
