//! A text that is parsed again after each edit.
//!
//! The automaton notes checkpoints as it reads. After an edit it goes on from the last one that had not looked as far, and
//! takes the old tree over from the first one at which it stands as it did before (Ghezzi and Mandrioli, Incremental
//! Parsing, 1979). Whatever that cannot settle is left to `recover`, so the result is always the same as that gives.

mod changes;
mod edits;
mod history;
mod noting;
mod patch;
mod reparse;
mod splice;
mod trace;
mod window;

use crate::api::Parser;
use crate::budget::Budget;
use crate::error::{Error, ErrorKind};
use crate::recovery::Recovered;
use crate::scanner::Scanner;
use crate::tree::view::View;
use crate::tree::{Buffers, Contents, Entry, Node, OwnedTree};
use alloc::{boxed::Box, string::String, vec::Vec};
use core::mem::{replace, take};
use core::{fmt, ops::Range};
use edits::Edits;
use history::{History, finished_tree};
use patch::Undo;

/// A shorter text is parsed afresh in less time than it takes to set up.
const SHORTEST_TRACED: usize = 4096;
/// With so many bytes for each entry of the tree, a parse spends its time in the lexer.
const SPARSE: usize = 32;
/// A token or skip is long if it is this part of the text.
const LONG_PART: usize = 8;

type Recover<'g> = Box<dyn for<'a> FnMut(Parser<'a>, &'a str) -> Result<Recovered<'a>, Error> + Send + 'g>;

/// A text with its tree and its errors, which takes edits. They are always those that [`Parser::recover`] would give.
///
/// ```
/// let grammar = earley_gen::Grammar::new(r#"list = "[" list ** "," "]";"#)?;
/// let mut document = grammar.parser().document("[[]]".to_owned())?;
/// document.edit(3..3, ",")?;
/// assert_eq!(document.errors().len(), 1);
/// document.edit(4..4, "[]")?;
/// assert_eq!((document.text(), document.errors().len()), ("[[],[]]", 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Document<'g, V = Node<'static>> {
    tree: OwnedTree<V>,
    core: Core<'g>,
}

/// What does not depend on the type of the root, so that it is compiled once.
struct Core<'g> {
    parser: Parser<'g>,
    /// With a user's scanner.
    recover: Option<Recover<'g>>,
    errors: Vec<Error>,
    history: Option<Box<History<'g>>>,
    /// The last edits, and the tree before them unless they were a patch.
    edits: Edits,
    old_tree: Vec<Entry>,
    undo: Option<Undo>,
    /// Memory for the next tree.
    spare_tree: Vec<Entry>,
    /// For tests: the bytes between checkpoints, in a text of any length.
    spacing: Option<u32>,
    /// How many bytes the last step has parsed.
    read: usize,
}

impl<'g, V: View<'g>> Parser<'g, V> {
    /// A [`Document`] of this text, which may have errors.
    ///
    /// # Errors
    /// Only at a limit.
    pub fn document(self, text: String) -> Result<Document<'g, V::At<'static>>, Error> {
        Document::new(Core::new(self.untyped(), None), text)
    }

    /// Like [`document`](Self::document), with a [`Scanner`]. Each parse starts from the state that it has now. A scanner
    /// may look at any of the text, so all of that is parsed again after each edit.
    ///
    /// # Errors
    /// As for [`recover_scanned`](Self::recover_scanned).
    pub fn document_scanned<S>(
        self,
        text: String,
        mut scanner: S,
    ) -> Result<Document<'g, V::At<'static>>, Error>
    where
        S: Scanner<Saved: Send> + Send + 'g,
    {
        let first = scanner.save();
        let recover: Recover<'g> = Box::new(move |parser, text| {
            scanner.restore(&first);
            parser.recover_scanned(text, &mut scanner)
        });
        Document::new(Core::new(self.untyped(), Some(recover)), text)
    }

    /// For tests: a document that traces any text, with checkpoints so many bytes apart.
    #[doc(hidden)]
    pub fn __traced_document(self, text: String, spacing: u32) -> Result<Document<'g>, Error> {
        Document::new(Core { spacing: Some(spacing), ..Core::new(self.untyped(), None) }, text)
    }
}

impl<'g, V> Document<'g, V> {
    fn new(mut core: Core<'g>, text: String) -> Result<Self, Error> {
        let (mut tree, mut contents) = (OwnedTree::empty(core.parser.tables()), Contents::default());
        core.parse(&text, &Edits::default(), &mut contents)?;
        tree.put(text, contents, !core.errors.is_empty());
        Ok(Self { tree, core })
    }

    /// Replaces a range of bytes, and brings the tree and the errors up to date.
    ///
    /// # Errors
    /// If the range does not fit the text, or the new text passes a limit. The document is then as it was.
    pub fn edit(&mut self, range: Range<usize>, replacement: &str) -> Result<(), Error> {
        self.edit_by(&[(range, replacement)])
    }

    /// Makes several edits at once. All ranges are in the text as it is now, in any order. Insertions at one place
    /// keep theirs.
    ///
    /// # Errors
    /// As for [`edit`](Self::edit), or if two ranges overlap.
    pub fn edit_all<'a>(
        &mut self,
        edits: impl IntoIterator<Item = (Range<usize>, &'a str)>,
    ) -> Result<(), Error> {
        self.edit_by(&Vec::from_iter(edits))
    }

    fn edit_by(&mut self, edits: &[(Range<usize>, &str)]) -> Result<(), Error> {
        let (mut text, mut contents) = self.tree.take();
        let outcome = Edits::apply(&mut text, edits).and_then(|(edits, removed)| {
            self.core.parse(&text, &edits, &mut contents).inspect_err(|_| edits.undo(&mut text, &removed))?;
            self.core.edits = edits;
            Ok(())
        });
        self.tree.put(text, contents, !self.core.errors.is_empty());
        outcome
    }

    /// The text, with all edits so far.
    pub fn text(&self) -> &str {
        self.tree.text()
    }

    /// The tree of the text, as [`Recovered::tree`] has it.
    pub fn tree(&self) -> &OwnedTree<V> {
        &self.tree
    }

    /// The errors in the text, as [`Recovered::errors`] has them.
    pub fn errors(&self) -> &[Error] {
        &self.core.errors
    }

    /// Where the last call that edited has changed the text or its tree, in order. Outside these ranges each node and token
    /// is one that was there before, only moved. A node that holds a change, and has the same ends, does not count.
    ///
    /// It compares the two trees, which takes about as long as a walk. Before any edit it gives the root's span.
    pub fn changed_ranges(&self) -> Vec<Range<usize>> {
        let (tree, Core { old_tree, undo, edits, .. }) = (self.tree.entries(), &self.core);
        let restored = undo.as_ref().map(|undo| undo.old_tree(&tree));
        changes::changed_ranges([restored.as_ref().unwrap_or(old_tree), &tree], edits)
    }

    /// For tests: how many bytes the last edit has parsed.
    #[doc(hidden)]
    pub fn __bytes_read(&self) -> usize {
        self.core.read
    }
}

impl<'g> Core<'g> {
    fn new(parser: Parser<'g>, recover: Option<Recover<'g>>) -> Self {
        let (errors, history, edits, old_tree, undo, spare_tree, spacing, read) = Default::default();
        Self { parser, recover, errors, history, edits, old_tree, undo, spare_tree, spacing, read }
    }

    /// Makes `tree` that of `text`, which the `edits` have changed. On an error it changes nothing that shows.
    fn parse(&mut self, text: &str, edits: &Edits, tree: &mut Contents) -> Result<(), Error> {
        let (input, tables) = (self.parser.input(text, None)?, self.parser.tables());
        // A budget counts the steps of a whole parse, and a user's code may look at any of the text.
        let can_trace = (text.len() >= SHORTEST_TRACED || self.spacing.is_some())
            && input.budget == Budget::ENDLESS
            && self.recover.is_none()
            && input.lexer.memo.predicates.is_none()
            && !tables.automaton.entry_state.is_empty()
            && !(input.program.code.scan.is_some() && is_mostly_long_tokens(tree, text.len()));
        let (mut next, mut entries) = (None, None);
        self.read = 0;
        if can_trace {
            let history = self.history.get_or_insert_with(|| Box::new(History::new(tables, self.spacing)));
            let undo;
            (undo, self.read) = history.patch(&input, edits, tree);
            if undo.is_some() {
                self.undo = undo;
                return Ok(());
            }
            tree.shifts.settle(&mut tree.entries);
            let was_ambiguous = self.errors.iter().any(|error| error.kind() == ErrorKind::Ambiguous);
            let spare = input.builder(Buffers(take(&mut self.spare_tree)));
            let (mut draft, read) = history.next(&input, edits, [&tree.entries, &self.old_tree], spare);
            self.read += read;
            entries = finished_tree(&input, &mut draft, was_ambiguous);
            next = Some(draft);
        }
        let (entries, errors) = entries.map_or_else(|| self.afresh(text), |it| Ok((it, Vec::new())))?;
        match (next, &mut self.history) {
            (Some(next), Some(history)) => history.keep(next, edits, &mut self.old_tree),
            _ => self.history = None,
        }
        tree.shifts.settle(&mut tree.entries);
        self.spare_tree = replace(&mut self.old_tree, replace(&mut tree.entries, entries));
        (self.errors, self.undo) = (errors, None);
        Ok(())
    }

    fn afresh(&mut self, text: &str) -> Result<(Vec<Entry>, Vec<Error>), Error> {
        self.read += text.len();
        let (tree, errors) = match &mut self.recover {
            Some(recover) => recover(self.parser, text)?.into_parts(),
            None => self.parser.recover(text)?.into_parts(),
        };
        Ok((tree.into_buffers().0, errors))
    }
}

/// Generated code then reads all of the text in less time than the tables take for one token.
fn is_mostly_long_tokens(Contents { entries, shifts }: &Contents, length: usize) -> bool {
    if entries.is_empty() || entries.len() > length / SPARSE {
        return false;
    }
    let (mut last, mut longest) = (0, 0);
    for (index, entry) in entries.iter().enumerate() {
        let end = entry.shifted(shifts.at(index as u32)).end as usize;
        longest = longest.max(end.saturating_sub(replace(&mut last, end)));
    }
    longest.max(length.saturating_sub(last)) > length / LONG_PART
}

impl<V> fmt::Debug for Document<'_, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Document").field("tree", &self.tree).field("errors", &self.core.errors).finish()
    }
}
