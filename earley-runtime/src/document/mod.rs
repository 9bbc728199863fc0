//! A text that is parsed again after each edit.
//!
//! The automaton notes checkpoints as it reads. After an edit it goes on from the last one that had not looked as far, and
//! takes the old tree over from the first one at which it stands as it did before (Ghezzi and Mandrioli, Incremental
//! Parsing, 1979). Whatever that cannot settle is left to `recover`, so the result is always the same as that gives.

mod changes;
mod edits;
mod history;
mod reparse;
mod splice;
mod trace;

use crate::api::Parser;
use crate::budget::Budget;
use crate::error::{Error, ErrorKind};
use crate::recovery::Recovered;
use crate::scanner::Scanner;
use crate::tree::view::View;
use crate::tree::{Entry, Node, OwnedTree};
use alloc::{boxed::Box, string::String, vec, vec::Vec};
use core::{fmt, mem::take, ops::Range};
use edits::Edits;
use history::{History, Step};

/// A shorter text is parsed afresh in less time than it takes to set up.
const SHORTEST_TRACED: usize = 4096;
const BYTES_BETWEEN_CHECKPOINTS: u32 = 128;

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
    /// The last edits, and the tree and the text before them.
    edits: Edits,
    old_tree: Vec<Entry>,
    old_text: String,
    /// Memory for the next tree.
    spare_tree: Vec<Entry>,
    shortest_traced: usize,
    spacing: u32,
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
        Document::new(Core { shortest_traced: 0, spacing, ..Core::new(self.untyped(), None) }, text)
    }
}

impl<'g, V> Document<'g, V> {
    fn new(mut core: Core<'g>, text: String) -> Result<Self, Error> {
        let entries = core.parse(&text, Edits::default(), &[])?;
        let mut tree = OwnedTree::empty(core.parser.tables());
        tree.replace(text, entries, !core.errors.is_empty());
        Ok(Self { tree, core })
    }

    /// Replaces a range of bytes, and brings the tree and the errors up to date.
    ///
    /// # Errors
    /// If the range does not fit the text, or the new text passes a limit. The document is then as it was.
    pub fn edit(&mut self, range: Range<usize>, replacement: &str) -> Result<(), Error> {
        self.edit_by(vec![(range, replacement)])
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
        self.edit_by(edits.into_iter().collect())
    }

    fn edit_by(&mut self, edits: Vec<(Range<usize>, &str)>) -> Result<(), Error> {
        let mut text = take(&mut self.core.old_text);
        let edits = Edits::apply(self.tree.text(), edits, &mut text)?;
        let entries = self.core.parse(&text, edits, self.tree.entries())?;
        let (old_text, old_tree) = self.tree.replace(text, entries, !self.core.errors.is_empty());
        (self.core.old_text, self.core.spare_tree) =
            (old_text, core::mem::replace(&mut self.core.old_tree, old_tree));
        Ok(())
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
        changes::changed_ranges([&self.core.old_tree, self.tree.entries()], &self.core.edits)
    }

    /// For tests: how many bytes the last edit has parsed.
    #[doc(hidden)]
    pub fn __bytes_read(&self) -> usize {
        self.core.read
    }
}

impl<'g> Core<'g> {
    fn new(parser: Parser<'g>, recover: Option<Recover<'g>>) -> Self {
        let (errors, history, edits, old_tree, old_text, spare_tree, read) = Default::default();
        let (shortest_traced, spacing) = (SHORTEST_TRACED, BYTES_BETWEEN_CHECKPOINTS);
        Self {
            parser,
            recover,
            errors,
            history,
            edits,
            old_tree,
            old_text,
            spare_tree,
            shortest_traced,
            spacing,
            read,
        }
    }

    /// The tree of `text`, which the `edits` have made of that of `old_tree`. On an error it changes nothing that shows.
    fn parse(&mut self, text: &str, edits: Edits, old_tree: &[Entry]) -> Result<Vec<Entry>, Error> {
        let (input, tables) = (self.parser.input(text, None)?, self.parser.tables());
        // A budget counts the steps of a whole parse, and a user's code may look at any of the text.
        let can_trace = text.len() >= self.shortest_traced
            && input.budget == Budget::ENDLESS
            && self.recover.is_none()
            && input.lexer.memo.predicates.is_none()
            && !tables.automaton.entry_state.is_empty();
        let (next, tree) = can_trace
            .then(|| {
                let was_ambiguous = self.errors.iter().any(|error| error.kind() == ErrorKind::Ambiguous);
                let step = Step {
                    edits: &edits,
                    old_trees: [old_tree, &self.old_tree],
                    spare: take(&mut self.spare_tree),
                    spacing: self.spacing,
                    was_ambiguous,
                };
                self.history.get_or_insert_with(|| Box::new(History::new(tables))).next(&input, step)
            })
            .unzip();
        let (tree, errors, read) = match (tree.flatten(), &mut self.recover) {
            (Some(tree), _) => (tree, Vec::new(), 0),
            (None, recover) => {
                let recovered =
                    recover.as_mut().map_or_else(|| self.parser.recover(text), |it| it(self.parser, text))?;
                let (tree, errors) = recovered.into_parts();
                (tree.into_buffers().0, errors, text.len())
            }
        };
        self.read = read + next.as_ref().map_or(0, |next| next.read);
        match (next, &mut self.history) {
            (Some(next), Some(history)) => history.keep(next, &edits, &mut self.old_tree),
            _ => self.history = None,
        }
        (self.errors, self.edits) = (errors, edits);
        Ok(tree)
    }
}

impl<V> fmt::Debug for Document<'_, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Document").field("tree", &self.tree).field("errors", &self.core.errors).finish()
    }
}
