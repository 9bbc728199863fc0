//! Random changes at any positions, against a text that is kept the plain way.

use crate::editor::{Editor, position};
use crate::{colours, command, folder};
use serde_json::json;

/// Each `a`, `é` or `😀` is a token, so the colours tell the server's whole text. Each `?` is an error.
const GRAMMAR: &str = r#"%skip /[\r\n ]/; s = ("a" | "é" | "😀")*;"#;
const PIECES: [&str; 8] = ["a", "é", "😀", "\r", "\n", "\r\n", " ", "?"];

/// Each place between two characters that has a position: its offset, line and column.
fn places(text: &str, width: fn(char) -> usize) -> Vec<(usize, u32, u32)> {
    let (mut places, mut line, mut column) = (vec![(0, 0, 0)], 0, 0);
    for (at, character) in text.char_indices().filter(|&(at, _)| !text[at..].starts_with("\r\n")) {
        let ends_line = matches!(character, '\r' | '\n');
        (line, column) = if ends_line { (line + 1, 0) } else { (line, column + width(character) as u32) };
        places.push((at + character.len_utf8(), line, column));
    }
    places
}

fn edit_at_random(offered: &[&str], chosen: &str, width: fn(char) -> usize) {
    let grammar = folder(chosen, &[("g.earley", GRAMMAR)]).join("g.earley");
    let mut editor = Editor::start(command(&grammar), json!({ "general": { "positionEncodings": offered } }));
    assert_eq!(editor.capabilities["positionEncoding"], chosen);
    let (mut text, mut seed) = (String::new(), 1_u64);
    let mut below = |bound: u32| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as u32 % bound
    };
    editor.open("");
    for _ in 0..200 {
        let mut changes = Vec::new();
        for _ in 0..=below(3) {
            let places = places(&text, width);
            let last_line = places.last().unwrap().1;
            let mut any = || [below(last_line + 2), if below(9) == 0 { u32::MAX } else { below(9) }];
            let ends = [any(), any()];
            let [start, end] = ends
                .map(|[line, column]| places.iter().rfind(|it| (it.1, it.2) <= (line, column)).unwrap().0);
            let new: String = (0..below(9)).map(|_| PIECES[below(8) as usize]).collect();
            text.replace_range(start.min(end)..start.max(end), &new);
            let [start, end] = ends.map(|[line, column]| position(line, column));
            changes.push(json!({ "range": { "start": start, "end": end }, "text": new }));
        }
        assert_eq!(editor.change(json!(changes)).is_empty(), !text.contains('?'), "{text:?}");

        let describe = |(at, line, column): (usize, u32, u32)| {
            let character = text[at..].chars().next().filter(|&it| "aé😀".contains(it))?;
            let kind = if character.is_alphabetic() { "keyword" } else { "operator" };
            Some(format!("{line}:{column}+{} {kind}", width(character)))
        };
        let expected: Vec<_> = places(&text, width).into_iter().filter_map(describe).collect();
        assert_eq!(colours(&mut editor), expected, "{text:?}");

        let at = position(below(6), below(9));
        editor.ask("completion", json!({ "position": at }));
        editor.ask("selectionRange", json!({ "positions": [at] }));
        editor.ask("codeAction", json!({ "range": { "start": at, "end": position(0, 0) } }));
        editor.ask("foldingRange", json!({}));
    }
}

#[test]
fn columns_count_utf16_by_default() {
    edit_at_random(&["utf-32"], "utf-16", char::len_utf16);
}

#[test]
fn columns_count_bytes_if_the_editor_offers_that() {
    edit_at_random(&["utf-16", "utf-8"], "utf-8", char::len_utf8);
}
