//! Formats a text as `earley fmt` does.

use super::{Answer, Subject};
use serde_json::{Value, json};

/// A text with a syntax error is left alone. That is no failure: its diagnostics tell of it, and editors format on saving.
pub fn format(Subject { document, .. }: &Subject<'_>) -> Answer {
    let old = document.text.as_str();
    Ok(match (!document.is_foreign()).then(|| earley_tools::format::format(old)) {
        Some(Ok(new)) if new == old => json!([]),
        Some(Ok(new)) => json!([document.text.edit(0..old.len(), &new)]),
        _ => Value::Null,
    })
}
