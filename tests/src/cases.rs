//! The files in `cases/`. Each `[[case]]` has:
//!
//! | Key | Holds |
//! | --- | --- |
//! | `name`, `area` | What it shows, and its group. |
//! | `grammar` | The grammar's text. |
//! | `file` | The grammar's file, if it is in another notation. Such a case gets no generated code. |
//! | `files` | Further files beside it, as a table of path and text. |
//! | `run` | The command and what follows the grammar. The default is `["parse"]`. |
//! | `text` or `repeat` | The input, or a list of `[piece, times]` to join. |
//! | `want` | Keys of the JSON line with their values. A tree may be in its one-line form, and `"absent"` asks for no such key. |
//! | `exit` | The exit status. |

use serde_json::{Value, json};
use std::fs;

pub struct Case(Value);

pub fn in_area(area: &str) -> Vec<Case> {
    let mut cases = Vec::new();
    for file in fs::read_dir(crate::project().join("tests/cases")).unwrap() {
        let file: Value = toml::from_str(&fs::read_to_string(file.unwrap().path()).unwrap()).unwrap();
        cases.extend(list(&file["case"]).iter().filter(|case| case["area"] == area).cloned().map(Case));
    }
    assert!(!cases.is_empty(), "no case is in the area {area}");
    cases
}

impl Case {
    pub fn grammar(&self) -> &str {
        string(&self.0["grammar"])
    }

    pub fn file(&self) -> &str {
        self.0["file"].as_str().unwrap_or("g.earley")
    }

    /// Each further file's path and text.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0["files"].as_object().into_iter().flatten().map(|(path, text)| (&**path, string(text)))
    }

    /// What the build script lists the case's parsers under.
    pub fn key(&self) -> &str {
        if self.0.get("files").is_some() { string(&self.0["name"]) } else { self.grammar() }
    }

    pub fn run(&self) -> Vec<&str> {
        self.0.get("run").map_or(vec!["parse"], |run| list(run).iter().map(string).collect())
    }

    pub fn text(&self) -> Option<String> {
        let piece = |piece: &Value| string(&piece[0]).repeat(piece[1].as_u64().unwrap() as usize);
        let repeated = self.0.get("repeat").map(|pieces| list(pieces).iter().map(piece).collect());
        repeated.or(self.0["text"].as_str().map(str::to_owned))
    }

    pub fn wants_json(&self) -> bool {
        self.0.get("want").is_some()
    }

    /// Panics unless the exit status and the lines of JSON are as wanted.
    pub fn check(&self, how: &str, status: i32, lines: &[Value]) {
        let Self(case) = self;
        assert!(self.wants_json() || case.get("exit").is_some(), "{} checks nothing", case["name"]);
        let is_right = case.get("exit").map_or(status <= 2, |exit| exit == status)
            && (!self.wants_json() || matches!(lines, [line] if fits(&case["want"], line, "")));
        assert!(is_right, "{}, {how}: status {status} and {}\nfor {case}", case["name"], json!(lines));
    }
}

/// Keys that are not named are free. Each diagnostic must be found, and sets match in any order.
fn fits(wanted: &Value, got: &Value, key: &str) -> bool {
    match (wanted, got) {
        (Value::String(wanted), _) if wanted == "absent" => got.is_null(),
        (Value::String(wanted), Value::Object(_)) if key == "tree" => *wanted == one_line(got),
        (Value::Object(wanted), Value::Object(_)) => wanted.iter().all(|(name, wanted)| {
            fits(wanted, &got[name], if matches!(key, "first" | "follow" | "selection") { key } else { name })
        }),
        (Value::Array(wanted), Value::Array(got)) => match key {
            "diagnostics" if !wanted.is_empty() => {
                wanted.iter().all(|one| got.iter().any(|other| fits(one, other, "")))
            }
            "expected" | "nullable" | "trees" | "first" | "follow" => sorted(wanted) == sorted(got),
            _ => {
                let inner = if key == "selection" { "expected" } else { "" };
                wanted.len() == got.len()
                    && wanted.iter().zip(got).all(|(one, other)| fits(one, other, inner))
            }
        },
        _ => wanted == got,
    }
}

fn one_line(node: &Value) -> String {
    let Some(rule) = node["rule"].as_str() else { return node["text"].to_string() };
    format!(
        "({rule}{})",
        list(&node["children"]).iter().map(|child| format!(" {}", one_line(child))).collect::<String>()
    )
}

fn sorted(values: &[Value]) -> Vec<&str> {
    let mut strings: Vec<&str> = values.iter().map(string).collect();
    strings.sort_unstable();
    strings
}

fn list(value: &Value) -> &[Value] {
    value.as_array().expect("a list")
}

fn string(value: &Value) -> &str {
    value.as_str().expect("a string")
}
