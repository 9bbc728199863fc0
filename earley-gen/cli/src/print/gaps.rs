//! The skipped text between the parts of a forest.

use earley_runtime::__private::packed::Production;
use std::collections::HashMap;
use std::ops::Range;

pub struct Gaps<'t> {
    text: &'t str,
    /// For each of the forest's positions: where a token starts there, and where one ends there.
    starts: HashMap<u32, usize>,
    ends: HashMap<u32, usize>,
}

impl<'t> Gaps<'t> {
    pub fn new(text: &'t str, productions: &[Production<'_>]) -> Self {
        let (mut starts, mut ends) = (HashMap::new(), HashMap::new());
        for part in productions.iter().flat_map(|it| &it.alternatives).flat_map(|(_, parts)| parts) {
            if let Some(token) = part.child.filter(|child| child.kind().is_some()) {
                starts.insert(part.tokens.start, token.span().start);
                ends.insert(part.tokens.end, token.span().end);
            }
        }
        Self { text, starts, ends }
    }

    pub fn between(&self, one: &Range<u32>, next: &Range<u32>) -> &'t str {
        let bounds = self.ends.get(&one.end).zip(self.starts.get(&next.start));
        bounds.and_then(|(&start, &end)| self.text.get(start..end)).unwrap_or_default()
    }

    /// What stands before the root's first token, and after its last.
    pub fn around(&self, root: &Range<u32>) -> [&'t str; 2] {
        let [start, end] = [self.starts.get(&root.start), self.ends.get(&root.end)]
            .map(|at| at.copied().unwrap_or(self.text.len()));
        let before = &self.text[..start];
        [before.strip_prefix('\u{feff}').unwrap_or(before), &self.text[end..]]
    }
}
