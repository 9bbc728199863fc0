//! The parameters of a message, and the refusal of one.

use lsp_server::ErrorCode;
use serde::Deserialize;
use serde_json::Value;

/// They are read field by field, so that one which the server does not need cannot fail a message. Nor can a URI that
/// is not quite valid: it is only ever a key.
#[derive(Default)]
pub struct Params(pub(super) Value);

/// Why a message is not followed.
pub struct Refusal {
    pub(super) code: ErrorCode,
    pub(super) message: String,
}

impl Params {
    /// The field at a JSON pointer. An absent one reads as `null`, which suits an `Option`.
    pub fn get<'p, T: Deserialize<'p>>(&'p self, pointer: &str) -> Result<T, Refusal> {
        T::deserialize(self.0.pointer(pointer).unwrap_or(&Value::Null))
            .map_err(|error| Refusal::new(ErrorCode::InvalidParams, format!("params{pointer}: {error}")))
    }

    pub fn uri(&self) -> Result<&str, Refusal> {
        self.get("/textDocument/uri")
    }

    /// Whether a request for code actions takes that kind.
    pub fn wants_quick_fixes(&self) -> Result<bool, Refusal> {
        let only: Option<Vec<&str>> = self.get("/context/only")?;
        Ok(only.is_none_or(|kinds| kinds.iter().any(|&it| matches!(it, "quickfix" | ""))))
    }
}

impl Refusal {
    pub(super) fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }

    pub fn unknown_method(method: &str) -> Self {
        Self::new(ErrorCode::MethodNotFound, format!("the method `{method}` is not known"))
    }

    /// The request is well formed, but cannot be followed. The editor shows the message.
    pub fn failed(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::RequestFailed, message)
    }

    pub fn not_open(uri: &str) -> Self {
        Self::new(ErrorCode::InvalidParams, format!("`{uri}` is not open"))
    }
}
