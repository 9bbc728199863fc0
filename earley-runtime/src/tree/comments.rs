//! Whom a comment belongs to. One that ends a line of code goes with the token before it, as do all at the end of the
//! text. Any other goes with the token after it.

use super::{Flat, Node, Skipped, Token};

impl<'t> Node<'t> {
    /// The comments that lead up to the first token, as [`Token::comments_before`] gives them.
    ///
    /// ```
    /// let grammar = earley_gen::Grammar::new(r#"%skip /\s+/; %skip NOTE = /#.*/; list = item*; item = "x";"#)?;
    /// let tree = grammar.parser().parse("x # first\n# second\nx")?;
    /// let items: Vec<_> = tree.node().children().filter_map(|child| child.as_node()).collect();
    /// assert_eq!(items[0].comments_after("NOTE").map(|it| it.text()).collect::<Vec<_>>(), ["# first"]);
    /// assert_eq!(items[1].comments_before("NOTE").map(|it| it.text()).collect::<Vec<_>>(), ["# second"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn comments_before(self, skip: &str) -> impl Iterator<Item = Skipped<'t>> {
        self.tokens().find(has_text).into_iter().flat_map(move |token| token.comments_before(skip))
    }

    /// The comments that trail the last token, as [`Token::comments_after`] gives them. A root without tokens has all.
    pub fn comments_after(self, skip: &str) -> impl Iterator<Item = Skipped<'t>> {
        let last = self.span().end.checked_sub(1).and_then(|end| self.token_at(end));
        let last = last.or_else(|| self.tokens().rfind(has_text));
        let all = (last.is_none() && self == self.flat.root()).then(|| gaps(self.flat, None, None));
        let all = all.into_iter().flatten().filter(move |piece| piece.name() == Some(skip));
        last.into_iter().flat_map(move |token| token.comments_after(skip)).chain(all)
    }
}

impl<'t> Token<'t> {
    /// The matches of the skip with this name before the token, except those that trail the token before it.
    pub fn comments_before(self, skip: &str) -> impl Iterator<Item = Skipped<'t>> {
        let previous = self.flat.tokens_among(0..self.index).rfind(has_text);
        let trailed = previous.map_or(0, |previous| previous.trail_end(Some(self)));
        let pieces = has_text(&self).then(|| gaps(self.flat, previous, Some(self))).into_iter().flatten();
        pieces.filter(move |piece| piece.start >= trailed && piece.name() == Some(skip))
    }

    /// The matches of the skip with this name that start on the line of the token's end, unless the next token does too.
    /// After the last token, it is all of them. So each comment is before or after exactly one token.
    pub fn comments_after(self, skip: &str) -> impl Iterator<Item = Skipped<'t>> {
        let next = self.flat.tokens_among(self.index + 1..self.flat.root().index).find(has_text);
        let trailed = self.trail_end(next);
        let pieces = has_text(&self).then(|| gaps(self.flat, Some(self), next)).into_iter().flatten();
        pieces.filter(move |piece| piece.start < trailed && piece.name() == Some(skip))
    }

    /// Comments that start before this offset trail the token.
    fn trail_end(self, next: Option<Self>) -> usize {
        let end = self.span().end;
        next.map_or(usize::MAX, |next| {
            end + self.flat.text[end..next.span().start].find(['\n', '\r']).unwrap_or(0)
        })
    }
}

/// The skips between two tokens with text, or an end of the text. Tokens of layout and of recovery may lie there too.
fn gaps<'t>(
    flat: &'t Flat<'t>,
    previous: Option<Token<'t>>,
    next: Option<Token<'t>>,
) -> impl Iterator<Item = Skipped<'t>> {
    let between = previous.map_or(0, |it| it.index + 1)..next.map_or(flat.root().index, |it| it.index + 1);
    let at_end = next.is_none().then(|| flat.skipped_at_end());
    flat.tokens_among(between).map(Token::skipped_before).chain(at_end).flat_map(Skipped::pieces)
}

fn has_text(token: &Token<'_>) -> bool {
    !token.span().is_empty()
}
