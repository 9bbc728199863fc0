//! Which identifiers rustc takes for the same: those that are canonically equivalent in Unicode.
//!
//! `unicode-normalization` tells that too, but would add seconds to each user's first build. A test holds the table
//! here against it.

use unicode_ident::is_xid_start;

/// In order, each character of identifiers that decomposes, Hangul aside, between a space and its decomposition.
const DECOMPOSITIONS: &str = include_str!("decompositions.txt");

/// Equal for equivalent names. It is also equal where only the order of marks on one letter differs.
pub(super) fn key(name: &str) -> String {
    if name.is_ascii() {
        return name.to_owned();
    }
    let mut characters: Vec<char> = name.chars().flat_map(decomposed).collect();
    let is_mark =
        |&character: &char| !character.is_ascii() && !is_xid_start(character) && !character.is_numeric();
    characters.chunk_by_mut(|one, other| is_mark(one) && is_mark(other)).for_each(|marks| marks.sort());
    characters.into_iter().collect()
}

fn decomposed(character: char) -> Vec<char> {
    if let '가'..='힣' = character {
        let syllable = character as u32 - '가' as u32;
        let letters = [0x1100 + syllable / 588, 0x1161 + syllable % 588 / 28, 0x11a7 + syllable % 28];
        return letters.into_iter().filter(|&letter| letter != 0x11a7).filter_map(char::from_u32).collect();
    }
    let line = DECOMPOSITIONS.lines().take_while(|line| line.chars().nth(1) <= Some(character)).last();
    match line.unwrap_or_default().split_once(&format!(" {character}")) {
        Some((_, rest)) => rest.chars().take_while(|next| !next.is_ascii_whitespace()).collect(),
        None => vec![character],
    }
}

#[cfg(test)]
mod tests {
    use unicode_normalization::UnicodeNormalization;

    #[test]
    fn characters_decompose_as_in_unicode() {
        for character in ('\0'..='\u{2ffff}').filter(|&it| unicode_ident::is_xid_continue(it)) {
            let wanted: Vec<char> = character.to_string().nfd().collect();
            assert_eq!(super::decomposed(character), wanted, "the table needs {character:?}");
        }
    }
}
