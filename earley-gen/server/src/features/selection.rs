//! Selection ranges: the token at a position, the nodes around it, and the whole text.

use crate::protocol::Text;
use earley_runtime::Node;
use lsp_types::SelectionRange;

/// Each range is nested in the JSON of the one before, and clients' parsers limit that depth.
const MOST_RANGES: usize = 100;

pub fn selection(text: &Text, root: Node<'_>, offset: usize) -> SelectionRange {
    // A cursor just after a token is still at it.
    let token = root.token_at(offset).or_else(|| root.token_at(offset.checked_sub(1)?));
    let innermost = token.map(|token| token.parent()).or_else(|| root.node_at(offset));
    let nodes = std::iter::successors(innermost, |node| node.parent()).map(Node::span);
    let whole = text.range(0..text.as_str().len());
    let mut ranges = Vec::new();
    for range in token.map(|token| token.span()).into_iter().chain(nodes).map(|span| text.range(span)) {
        if range == whole || ranges.len() + 1 == MOST_RANGES {
            break;
        } else if ranges.last() != Some(&range) {
            ranges.push(range);
        }
    }
    let outermost = SelectionRange { range: whole, parent: None };
    ranges
        .into_iter()
        .rfold(outermost, |parent, range| SelectionRange { range, parent: Some(Box::new(parent)) })
}
