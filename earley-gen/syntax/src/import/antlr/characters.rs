//! ANTLR's literals and sets: their escapes, and what `caseInsensitive` adds to them.

use crate::import::CharSet;
use crate::syntax::Case;

/// The error is a message.
type Decoded<T> = Result<T, String>;

enum Member {
    Code(u32),
    Property(CharSet),
}

/// The code points of a literal. Two escapes that are a surrogate pair make one.
pub(super) fn literal(mut text: &str) -> Decoded<Vec<u32>> {
    let mut codes: Vec<u32> = Vec::new();
    while !text.is_empty() {
        let Member::Code(code) = member(&mut text, "'\"")? else {
            return Err("a Unicode property can stand only in a set, as in `[\\p{L}]`".to_owned());
        };
        let high = codes.pop_if(|high| (0xd800..0xdc00).contains(high) && (0xdc00..0xe000).contains(&code));
        codes.push(high.map_or(code, |high| 0x1_0000 + ((high - 0xd800) << 10) + code - 0xdc00));
    }
    if codes.is_empty() { Err("a literal cannot be empty".to_owned()) } else { Ok(codes) }
}

/// A literal as text. A surrogate, which no text holds, becomes U+FFFD.
pub(super) fn text(written: &str) -> Decoded<String> {
    let character = |code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
    Ok(literal(written)?.into_iter().map(character).collect())
}

/// The characters from one literal to another.
pub(super) fn range(first: &str, last: &str, case: Case) -> Decoded<CharSet> {
    match (&literal(first)?[..], &literal(last)?[..]) {
        (&[first], &[last]) => Ok(CharSet::new(&checked(first, last, case)?)),
        _ => Err("a set or a range can hold only literals of one character".to_owned()),
    }
}

/// What stands between `[` and `]`.
pub(super) fn set(mut text: &str, case: Case) -> Decoded<CharSet> {
    let mut ranges = Vec::new();
    if text.is_empty() {
        return Err("a set cannot be empty".to_owned());
    }
    while !text.is_empty() {
        let first = member(&mut text, "-]")?;
        let is_range = text.starts_with('-') && text.len() > 1;
        text = &text[usize::from(is_range)..];
        match (first, if is_range { Some(member(&mut text, "-]")?) } else { None }) {
            (Member::Property(set), None) => ranges.extend_from_slice(set.ranges()),
            (Member::Code(only), None) => ranges.extend(widened(only, only, case)),
            (Member::Code(first), Some(Member::Code(last))) => ranges.extend(checked(first, last, case)?),
            _ => return Err("a Unicode property cannot be an end of a range".to_owned()),
        }
    }
    Ok(CharSet::new(&ranges))
}

fn checked(first: u32, last: u32, case: Case) -> Decoded<Vec<(u32, u32)>> {
    if first > last { Err("this range ends before it starts".into()) } else { Ok(widened(first, last, case)) }
}

/// ANTLR changes the case of a range's ends, and leaves the range alone unless that gives two ranges of one length.
pub(super) fn widened(first: u32, last: u32, case: Case) -> Vec<(u32, u32)> {
    fn mapped<I: ExactSizeIterator<Item = char>>(code: u32, map: fn(char) -> I) -> u32 {
        let mapped = char::from_u32(code).map(map).filter(|it| it.len() == 1);
        mapped.and_then(|mut it| it.next()).map_or(code, u32::from)
    }
    let lower = (mapped(first, char::to_lowercase), mapped(last, char::to_lowercase));
    let upper = (mapped(first, char::to_uppercase), mapped(last, char::to_uppercase));
    let is_mixed = (lower.0 == first) != (lower.1 == last);
    if case == Case::Exact || is_mixed || lower.1.wrapping_sub(lower.0) != upper.1.wrapping_sub(upper.0) {
        vec![(first, last)]
    } else {
        vec![lower, upper]
    }
}

/// Takes a character or an escape from the start of `text`. The `special` characters may be escaped.
fn member(text: &mut &str, special: &str) -> Decoded<Member> {
    let mut characters = text.chars();
    let (first, second, rest) =
        (characters.next().unwrap_or_default(), characters.next(), characters.as_str());
    let braced = || rest.strip_prefix('{')?.split_once('}');
    let (member, after) = match (first, second.unwrap_or_default()) {
        ('\\', 'u') => {
            let (digits, after) = braced().or(rest.split_at_checked(4)).unwrap_or_default();
            let code = u32::from_str_radix(digits, 16).ok().filter(|&code| code <= char::MAX.into());
            (Member::Code(code.ok_or("`\\u` takes four hex digits, or a code point in braces")?), after)
        }
        ('\\', kind @ ('p' | 'P')) => {
            let (name, after) = braced().ok_or("`\\p` takes a Unicode property in braces")?;
            let set =
                property(name).ok_or_else(|| format!("the Unicode property `{name}` is not known here"))?;
            (Member::Property(if kind == 'p' { set } else { set.complement() }), after)
        }
        ('\\', escaped) if escaped == '\\' || special.contains(escaped) => {
            (Member::Code(escaped.into()), rest)
        }
        ('\\', escaped) => {
            let index = "nrtbf"
                .find(escaped)
                .ok_or_else(|| format!("`\\{escaped}` is not one of ANTLR's escapes here"))?;
            (Member::Code(b"\n\r\t\x08\x0c"[index].into()), rest)
        }
        _ => (Member::Code(first.into()), &text[first.len_utf8()..]),
    };
    *text = after;
    Ok(member)
}

fn property(name: &str) -> Option<CharSet> {
    let class = match &*name.to_ascii_lowercase().replace(['_', '-'], "") {
        "emojipresentation=emojidefault" => r"[\p{Emoji}&&\p{Emoji_Presentation}]".to_owned(),
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]".to_owned(),
        "emojipresentation=text" => r"\P{Emoji}".to_owned(),
        "alnum" => r"[\p{Alphabetic}\p{Nd}]".to_owned(),
        "blank" => r"[\t\p{Zs}]".to_owned(),
        "xdigit" => r"[\p{Nd}\p{Hex_Digit}]".to_owned(),
        "cs" | "surrogate" => return Some(CharSet::default()),
        _ => format!(r"\p{{{name}}}"),
    };
    CharSet::of_pattern(&regex_syntax::parse(&class).ok()?)
}
