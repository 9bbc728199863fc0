//! Reads and decodes a grammar's file.

use crate::diagnostic::{Error, Fault, Faults, failure};
use crate::source::{Source, Span};
use crate::{Notation, import};
use earley_gen_core::limits::FILE_BYTES;
use std::io::{self, Read};
use std::{fs, path::Path, sync::Arc};

/// Stops just past the limit, since a device or a pipe may never end.
fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// `given` stands for what the file holds.
pub(crate) fn read(path: &Path, given: Option<Vec<u8>>, notation: Notation) -> Result<Source, Error> {
    let name = path.display().to_string();
    let bytes = given.map_or_else(|| read_bytes(path), Ok);
    let decode = |bytes: Vec<u8>| (bytes.len() <= FILE_BYTES).then(|| import::decode(notation, &bytes));
    let (text, fault) = match bytes.map(decode) {
        Ok(None) => (String::new(), Fault::limit(None, "the number of bytes in the file", FILE_BYTES)),
        Ok(Some(Ok(text))) => return Ok(Source { name, text }),
        Ok(Some(Err((text, encoding)))) => {
            let (end, message) = (text.len(), format!("the file is not valid {encoding} here"));
            (text, Fault::error("encoding", Span::from(end..end), message).help("save it as UTF-8"))
        }
        Err(error) => (String::new(), Fault::error("io", None, format!("cannot be read: {error}"))),
    };
    let mut faults = Faults::default();
    faults.push(fault);
    Err(failure(faults.into_diagnostics(&Arc::new(Source { name, text }))))
}
