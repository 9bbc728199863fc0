//! The encodings of inputs. `encoding_rs` has those of the web, where there is no UTF-32, and where the names of ASCII
//! and of some ISO encodings stand for Windows code pages.

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_874, WINDOWS_1252, WINDOWS_1254};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Web(&'static encoding_rs::Encoding),
    /// It has control characters from 0x80 to 0x9F, and is otherwise this code page.
    Iso(&'static str, &'static encoding_rs::Encoding),
    Ascii,
    Utf32Le,
    Utf32Be,
}

/// A text, and for each run of invalid bytes the position of its replacement in that text, and its first byte.
pub type Conversion = (String, Vec<(usize, u8)>);

impl Encoding {
    pub const UTF_8: Self = Self::Web(UTF_8);

    pub fn named(name: &str) -> Result<Self, &'static str> {
        let name = name.trim().to_ascii_lowercase();
        let bare = name.replace('-', "");
        let label = |name: &str| encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        let is_code_page = ["windows", "cp12", "xcp", "dos"].iter().any(|start| bare.starts_with(start));
        Ok(match (&*bare, label(&name).or_else(|| label(&bare))) {
            ("utf32" | "utf32le", _) => Self::Utf32Le,
            ("utf32be", _) => Self::Utf32Be,
            ("ascii" | "usascii" | "ansi_x3.41968", _) => Self::Ascii,
            (_, Some(page)) if page == WINDOWS_1252 && !is_code_page => Self::Iso("ISO-8859-1", page),
            (_, Some(page)) if page == WINDOWS_1254 && !is_code_page => Self::Iso("ISO-8859-9", page),
            (_, Some(page)) if page == WINDOWS_874 && !is_code_page => Self::Iso("ISO-8859-11", page),
            (_, Some(encoding)) => Self::Web(encoding),
            (_, None) => {
                return Err("no such encoding; some are utf-8, utf-16le, latin1, windows-1251 and shift_jis");
            }
        })
    }

    /// The encoding that a byte-order mark tells, and the length of the mark.
    pub fn of_mark(bytes: &[u8]) -> Option<(Self, usize)> {
        match bytes {
            [0xff, 0xfe, 0, 0, ..] => Some((Self::Utf32Le, 4)),
            [0, 0, 0xfe, 0xff, ..] => Some((Self::Utf32Be, 4)),
            _ => {
                encoding_rs::Encoding::for_bom(bytes).map(|(encoding, length)| (Self::Web(encoding), length))
            }
        }
    }

    /// The form of UTF-16 or UTF-32 in which the first zero bytes are all parts of characters, if there is one.
    pub fn suggested_by_zeros(bytes: &[u8]) -> Option<Self> {
        const LOOKED_AT: usize = 1024;
        let start = &bytes[..bytes.len().min(LOOKED_AT)];
        if !start.contains(&0) {
            return None;
        }
        let ascii_count = |encoding: Self| {
            let (text, faults) = encoding.convert(start);
            // The last character may have been cut in two.
            let is_valid = faults.iter().all(|&(at, _)| at + 1 == text.len() && start.len() < bytes.len());
            let count = text.chars().filter(char::is_ascii).count();
            (is_valid && !text.contains('\0')).then_some((count, encoding))
        };
        let wide = [Self::Web(UTF_16BE), Self::Web(UTF_16LE), Self::Utf32Be, Self::Utf32Le];
        wide.into_iter().filter_map(ascii_count).max_by_key(|&(count, _)| count).map(|(_, encoding)| encoding)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Web(encoding) => encoding.name(),
            Self::Iso(name, _) => name,
            Self::Ascii => "ASCII",
            Self::Utf32Le => "UTF-32LE",
            Self::Utf32Be => "UTF-32BE",
        }
    }

    pub fn convert(self, bytes: &[u8]) -> Conversion {
        match self {
            Self::Web(encoding) => by_decoder(bytes, encoding),
            Self::Iso(_, page) => {
                let of_byte = |byte: u8| match byte {
                    ..0xa0 => Some(byte.into()),
                    _ => page.decode_without_bom_handling_and_without_replacement(&[byte])?.chars().next(),
                };
                let characters: Vec<Option<char>> = (0..=u8::MAX).map(of_byte).collect();
                by_units(bytes, |[byte]| characters[usize::from(byte)])
            }
            Self::Ascii => by_units(bytes, |[byte]| byte.is_ascii().then_some(byte.into())),
            Self::Utf32Le => by_units(bytes, |unit| char::from_u32(u32::from_le_bytes(unit))),
            Self::Utf32Be => by_units(bytes, |unit| char::from_u32(u32::from_be_bytes(unit))),
        }
    }
}

fn by_units<const WIDTH: usize>(bytes: &[u8], decode: impl Fn([u8; WIDTH]) -> Option<char>) -> Conversion {
    let (mut text, mut faults) = (String::new(), Vec::new());
    for unit in bytes.chunks(WIDTH) {
        let character = unit.try_into().ok().and_then(&decode);
        faults.extend(character.is_none().then_some((text.len(), unit[0])));
        text.push(character.unwrap_or('?'));
    }
    (text, faults)
}

fn by_decoder(bytes: &[u8], encoding: &'static encoding_rs::Encoding) -> Conversion {
    let (mut decoder, mut done) = (encoding.new_decoder_without_bom_handling(), 0);
    let (mut text, mut faults) = (String::new(), Vec::new());
    let mut buffer = "\0".repeat(4096);
    loop {
        let (result, read, written) =
            decoder.decode_to_str_without_replacement(&bytes[done..], &mut buffer, true);
        done += read;
        text.push_str(&buffer[..written]);
        match result {
            DecoderResult::InputEmpty => return (text, faults),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(length, after) => {
                faults.push((text.len(), bytes[done - usize::from(length + after)]));
                text.push('?');
            }
        }
    }
}
