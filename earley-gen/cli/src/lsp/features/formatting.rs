//! Formats a text as `earley fmt` does.

use super::{Answer, Subject};
use serde_json::Value;

/// A text with a syntax error is left alone. That is no failure: its diagnostics tell of it, and editors format on saving.
pub fn format(Subject { document, .. }: &Subject<'_>) -> Answer {
    let old = document.text.as_str();
    let new = (!document.is_foreign()).then(|| earley_tools::format::format(old).ok()).flatten();
    Ok(new.map_or(Value::Null, |new| {
        (new != old).then(|| document.edit(0..old.len(), &new)).into_iter().collect()
    }))
}
