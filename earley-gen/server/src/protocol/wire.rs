//! Messages as bytes. The reader of `lsp-server` gives up at the first malformed one, and reserves whatever length a
//! header claims, so this one takes its place.

use super::Refusal;
use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};

const LENGTH: &str = "content-length:";

/// What is no message, with the id to answer to. That is `null` if none can be made out.
pub struct Malformed {
    pub id: Value,
    pub refusal: Refusal,
}

/// The next request or notification, or `None` at the end. Responses are passed over, as nothing waits for one.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Result<Message, Malformed>>> {
    loop {
        let Some(length) = read_header(input)? else { return Ok(None) };
        let Some(length) = length else {
            return Ok(Some(Err(unreadable("the header has no valid Content-Length".into()))));
        };
        let mut body = Vec::new();
        if input.take(length.into()).read_to_end(&mut body)? < length as usize {
            return Ok(None);
        }
        if let Some(message) = decode(&String::from_utf8_lossy(&body)).transpose() {
            return Ok(Some(message));
        }
    }
}

/// Writes a message to standard output.
pub fn send(message: &Value) -> io::Result<()> {
    let (mut output, body) = (io::stdout().lock(), message.to_string());
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

pub fn notify(method: &str, params: Value) -> io::Result<()> {
    send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }))
}

pub fn respond(id: Value, outcome: Result<Value, Refusal>) -> io::Result<()> {
    let mut response = json!({ "jsonrpc": "2.0", "id": id });
    match outcome {
        Ok(result) => response["result"] = result,
        Err(Refusal { code, message }) => {
            response["error"] = json!({ "code": code as i32, "message": message })
        }
    }
    send(&response)
}

/// The length that the next header gives, if it gives one.
fn read_header(input: &mut impl BufRead) -> io::Result<Option<Option<u32>>> {
    let (mut length, mut has_begun) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_begun {
            return Ok(Some(length));
        }
        has_begun |= !line.is_empty();
        // After a wrong length, the rest of that body stands before the next header.
        if let Some((_, number)) = line.rsplit_once(LENGTH) {
            length = number.trim().parse().ok();
        }
    }
}

fn decode(body: &str) -> Result<Option<Message>, Malformed> {
    let value: Value = serde_json::from_str(body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(body)))
        .map_err(|error| unreadable(format!("the message is not JSON: {error}")))?;
    let has = |key| value.get(key).is_some();
    if !has("method") && (has("result") || has("error")) {
        return Ok(None);
    }
    let id = value.get("id").filter(|id| id.is_number() || id.is_string()).cloned().unwrap_or_default();
    let message = match value {
        Value::Object(_) if has("id") => serde_json::from_value(value).map(Message::Request),
        Value::Object(_) => serde_json::from_value(value).map(Message::Notification),
        _ => Err(serde::de::Error::custom("it is not an object")),
    };
    message.map(Some).map_err(|error| {
        let message = format!("the message is neither a request nor a notification: {error}");
        Malformed { id, refusal: Refusal::new(ErrorCode::InvalidRequest, message) }
    })
}

fn unreadable(message: String) -> Malformed {
    Malformed { id: Value::Null, refusal: Refusal::new(ErrorCode::ParseError, message) }
}

/// An editor that keeps its text in UTF-16 can send half a pair, which no `str` holds. U+FFFD is as long, so the
/// positions after it stay true.
fn without_lone_surrogates(json: &str) -> String {
    let unit_at = |at: usize| u16::from_str_radix(json.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let (mut mended, mut at) = (json.to_owned(), 0);
    while let Some(&byte) = json.as_bytes().get(at) {
        at += match (unit_at(at), unit_at(at + 6)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => 12,
            (Some(0xD800..0xE000), _) => {
                mended.replace_range(at..at + 6, "\\uFFFD");
                6
            }
            _ if byte == b'\\' => 2,
            _ => 1,
        };
    }
    mended
}
