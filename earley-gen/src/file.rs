//! Reads and decodes a grammar's file, and the files that it imports.

use crate::diagnostic::{Error, Fault, Faults, failure};
use crate::source::{FileId, Source, Span};
use crate::syntax::Inclusion;
use crate::{Notation, import};
use earley_gen_core::limits::{FILE_BYTES, FILES};
use earley_gen_core::notation;
use std::collections::HashMap;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::{fs, sync::Arc, vec};

/// Where a grammar comes from.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub path: PathBuf,
    /// It stands for what the file holds.
    pub text: Option<Vec<u8>>,
    /// The folder that `path` is relative to. `None` if the text has no place on disk, and so can import nothing.
    pub base: Option<PathBuf>,
}

pub(crate) struct Loaded {
    pub source: Result<Source, Error>,
    /// The files that were read, relative to the base.
    pub paths: Vec<PathBuf>,
}

struct Loader<'o> {
    base: Option<&'o Path>,
    source: Source,
    faults: Faults,
    paths: Vec<PathBuf>,
    /// The files by their real paths.
    known: HashMap<PathBuf, FileId>,
    bytes_left: usize,
    /// Whether a limit on all files together has been reported.
    is_full: bool,
}

/// A file whose imports are being followed.
struct Open {
    id: FileId,
    /// What diagnostics call it.
    shown: PathBuf,
    /// Its path with all links followed.
    real: PathBuf,
    imports: vec::IntoIter<Inclusion>,
    /// How much of its text is in the source.
    done: usize,
    /// The encoding in which it is not valid after the end of its text.
    broken: Option<&'static str>,
}

pub(crate) fn load(Origin { path, text, base }: &Origin, notation: Notation) -> Loaded {
    let on_disk = base.as_ref().map_or_else(|| path.clone(), |base| base.join(path));
    let paths = text.is_none().then(|| path.clone()).into_iter().collect();
    let fault = match text.clone().map_or_else(|| read_bytes(&on_disk, FILE_BYTES), Ok) {
        Err(error) => Fault::error("io", None, format!("cannot be read: {error}")),
        Ok(bytes) if bytes.len() > FILE_BYTES => {
            Fault::limit(None, "the number of bytes in the file", FILE_BYTES)
        }
        Ok(bytes) => {
            let (source, faults, known) = Default::default();
            let (base, bytes_left) = (base.as_deref(), FILE_BYTES);
            let mut loader = Loader { base, source, faults, paths, known, bytes_left, is_full: false };
            let real = fs::canonicalize(&on_disk).unwrap_or(on_disk);
            let root = loader.open(path.clone(), real, &bytes, notation);
            return loader.follow(root);
        }
    };
    let mut faults = Faults::default();
    faults.push(fault);
    Loaded { source: Err(refusal(faults, Source::new(path.display().to_string(), String::new()))), paths }
}

fn refusal(faults: Faults, source: Source) -> Error {
    failure(faults.into_diagnostics(&Arc::new(source)))
}

/// Stops just past `most`, since a device or a pipe may never end.
fn read_bytes(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(most as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Loader<'_> {
    fn open(&mut self, shown: PathBuf, real: PathBuf, bytes: &[u8], notation: Notation) -> Open {
        let (text, broken) = match import::decode(notation, bytes) {
            Ok(text) => (text, None),
            Err((text, encoding)) => (text, Some(encoding)),
        };
        let imports = if notation == Notation::Earley { notation::inclusions(&text) } else { Vec::new() };
        let id = self.source.add_file(shown.display().to_string(), text);
        self.known.insert(real.clone(), id);
        self.bytes_left -= bytes.len();
        Open { id, shown, real, imports: imports.into_iter(), done: 0, broken }
    }

    /// Puts each file into the source after the first `%import` of it.
    fn follow(mut self, root: Open) -> Loaded {
        let mut stack = vec![root];
        while let Some(file) = stack.last_mut() {
            let inclusion = file.imports.next();
            let end = inclusion.as_ref().map_or(self.source.file(file.id).text.len(), |it| it.end);
            let shift = self.source.append(file.id, file.done..end) - file.done;
            file.done = end;
            if let Some(Inclusion { path, span, .. }) = inclusion {
                match self.import(file, &path, Span::from(span.start + shift..span.end + shift)) {
                    Ok(opened) => stack.extend(opened),
                    Err(fault) => self.faults.push(*fault),
                }
            } else if let Some(Open { broken: Some(encoding), .. }) = stack.pop() {
                let (span, message) =
                    (end + shift..end + shift, format!("the file is not valid {encoding} here"));
                self.faults
                    .push(Fault::error("encoding", Span::from(span), message).help("save it as UTF-8"));
            }
        }
        // Without one of the files, most other diagnostics would be false.
        let Self { source, faults, paths, .. } = self;
        Loaded {
            source: if faults.stop_at_errors().is_ok() { Ok(source) } else { Err(refusal(faults, source)) },
            paths,
        }
    }

    /// Gives the file if it is new.
    fn import(&mut self, importer: &Open, written: &str, span: Span) -> Result<Option<Open>, Box<Fault>> {
        let base = self.check(written, span)?;
        let beside = |file: &Path| file.parent().unwrap_or(file).join(written);
        let (path, shown) = (beside(&importer.real), tidy(&beside(&importer.shown)));
        let unreadable = |error: io::Error| {
            let fault = Fault::error("io", span, format!("`{}` cannot be read: {error}", shown.display()));
            Box::new(fault.help("name a grammar file, by its path from the folder of this file"))
        };
        let real = fs::canonicalize(path).map_err(unreadable)?;
        if let Some(&id) = self.known.get(&real) {
            self.source.add_import(importer.id, id);
            return Ok(None);
        } else if self.is_full {
            return Ok(None);
        } else if !real.is_file() {
            // Opening a pipe would wait for its writer.
            let what = if real.is_dir() { "it is a folder" } else { "it is not a regular file" };
            return Err(unreadable(io::Error::other(what)));
        }
        let bytes = read_bytes(&real, self.bytes_left).map_err(unreadable)?;
        self.is_full = bytes.len() > self.bytes_left || self.source.files.len() == FILES;
        if bytes.len() > self.bytes_left {
            return Err(Box::new(Fault::limit(span, "the number of bytes in all files", FILE_BYTES)));
        } else if self.is_full {
            return Err(Box::new(Fault::limit(span, "the number of files", FILES)));
        }
        // Past a link, the short path may lead elsewhere.
        let is_true = fs::canonicalize(base.join(&shown)).is_ok_and(|path| path == real);
        let shown = if is_true { shown } else { real.clone() };
        self.paths.push(shown.clone());
        let opened = self.open(shown, real, &bytes, Notation::Earley);
        self.source.add_import(importer.id, opened.id);
        Ok(Some(opened))
    }

    /// Refuses what cannot be imported, whatever is on the disk. Otherwise gives the base.
    fn check(&self, written: &str, span: Span) -> Result<PathBuf, Box<Fault>> {
        let (message, help) = match (self.base, import::notation_of(written.as_ref())) {
            (None, _) => (
                "a grammar that is given as text has no folder to import from".to_owned(),
                "use `Grammar::load`, or give the text a path with `Builder::from_text`".to_owned(),
            ),
            // A line end would also end the instruction that tells Cargo of the file.
            _ if written.contains(char::is_control) => {
                ("this path holds a control character".to_owned(), "write `/` between folders".to_owned())
            }
            (Some(base), Notation::Earley) => return Ok(base.to_owned()),
            (_, notation) => (
                format!("a file in the notation `{notation}` cannot be imported"),
                format!("import what `earley convert {written}` prints"),
            ),
        };
        Err(Box::new(Fault::error("import", span, message).help(help)))
    }
}

/// Takes `.` and `folder/..` out of a path.
fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => drop(tidy.pop()),
            _ => tidy.push(component),
        }
    }
    tidy
}
