//! Reads and decodes a grammar's file, the files that it imports, and those that are given with it.

use crate::diagnostic::{Error, failure, located};
use crate::fault::{Fault, Faults};
use crate::source::{FileId, Source, Span};
use crate::syntax::Inclusion;
use crate::{Notation, import};
use earley_gen_core::limits::{FILE_BYTES, FILES};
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
    /// The files that follow it, which are relative to the base too.
    pub companions: Vec<PathBuf>,
    /// Texts that stand for what these files hold, whether or not those are on disk. They are relative to the base too.
    pub held: Vec<(PathBuf, Vec<u8>)>,
}

pub(crate) struct Loaded {
    pub source: Result<Source, Error>,
    /// The files that were given or imported, relative to the base.
    pub paths: Vec<PathBuf>,
}

struct Loader<'o> {
    base: Option<&'o Path>,
    companions: &'o [PathBuf],
    /// By their real paths.
    held: HashMap<PathBuf, &'o [u8]>,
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
    /// What to add to an offset in the last of that text, to get one in the source.
    shift: Option<usize>,
    notation: Notation,
    /// The encoding in which it is not valid after the end of its text.
    broken: Option<&'static str>,
}

pub(crate) fn load(Origin { path, text, base, companions, held }: &Origin, notation: Notation) -> Loaded {
    let paths = text.is_none().then_some(path).into_iter().chain(companions).cloned().collect();
    let (source, faults, known) = Default::default();
    let (base, bytes_left) = (base.as_deref(), FILE_BYTES);
    let held = held.iter().map(|(path, text)| (place(&on_disk(base, path)), &text[..])).collect();
    let mut loader =
        Loader { base, companions, held, source, faults, paths, known, bytes_left, is_full: false };
    let given = [(path, text.as_deref())].into_iter().chain(companions.iter().map(|path| (path, None)));
    for (path, text) in given {
        if let Err(fault) = loader.add_given(path, text, notation) {
            let (mut faults, source) =
                (Faults::default(), Source::new(path.display().to_string(), String::new()));
            faults.push(*fault);
            return Loaded { source: Err(refusal(faults, source)), paths: loader.paths };
        }
    }
    // Without one of the files, most other diagnostics would be false.
    let Loader { source, faults, paths, .. } = loader;
    let source = if faults.stop_at_errors().is_ok() { Ok(source) } else { Err(refusal(faults, source)) };
    Loaded { source, paths }
}

fn refusal(faults: Faults, source: Source) -> Error {
    failure(located(faults, &Arc::new(source)))
}

fn on_disk(base: Option<&Path>, path: &Path) -> PathBuf {
    base.map_or_else(|| path.to_owned(), |base| base.join(path))
}

/// The real path of a file that need not exist: the links are followed as far as its folders do.
pub fn place(path: &Path) -> PathBuf {
    let below = |folder: &Path| {
        let real = fs::canonicalize(Path::new(".").join(folder)).ok()?;
        Some(tidy(&real.join(path.strip_prefix(folder).ok()?)))
    };
    path.ancestors().find_map(below).unwrap_or_else(|| tidy(path))
}

/// Stops one byte past `limit`, since a device or a pipe may never end.
pub fn read_within(source: &mut dyn Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Fails unless it is a regular file. Opening a pipe would wait for its writer.
pub fn check_regular(path: &Path) -> io::Result<()> {
    match fs::metadata(path)? {
        found if found.is_file() => Ok(()),
        found if found.is_dir() => Err(io::Error::other("it is a folder")),
        _ => Err(io::Error::other("it is not a regular file")),
    }
}

impl Loader<'_> {
    /// Follows all links, and fails if there is no such file.
    fn real(&self, path: &Path) -> io::Result<PathBuf> {
        fs::canonicalize(path).or_else(|error| match place(path) {
            path if self.held.contains_key(&path) => Ok(path),
            // In a browser, the files that are held are all that there are.
            _ if error.kind() == io::ErrorKind::Unsupported => Err(io::Error::other("there is no such file")),
            _ => Err(error),
        })
    }

    fn read(&self, real: &Path) -> io::Result<Vec<u8>> {
        match self.held.get(real) {
            Some(text) => Ok(text.to_vec()),
            None => read_within(&mut fs::File::open(real)?, self.bytes_left),
        }
    }

    /// Adds a file that the user has named. An error is about that file as a whole.
    fn add_given(&mut self, path: &Path, text: Option<&[u8]>, notation: Notation) -> Result<(), Box<Fault>> {
        let is_first = self.source.files.is_empty();
        if !is_first {
            import::check_companion(notation)?;
        }
        let on_disk = on_disk(self.base, path);
        let real = self.real(&on_disk).unwrap_or(on_disk);
        if self.known.contains_key(&real) {
            return Ok(());
        } else if self.source.files.len() == FILES {
            return Err(Box::new(Fault::limit(None, "the number of files", FILES)));
        }
        let bytes = text.map_or_else(|| self.read(&real), |text| Ok(text.to_vec()));
        let bytes = bytes.map_err(|error| Fault::error("io", None, format!("cannot be read: {error}")))?;
        if bytes.len() > self.bytes_left {
            let what =
                if is_first { "the number of bytes in the file" } else { "the number of bytes in all files" };
            return Err(Box::new(Fault::limit(None, what, FILE_BYTES)));
        }
        let file = self.open(path.to_owned(), real, &bytes, notation);
        self.follow(file);
        Ok(())
    }

    fn open(&mut self, shown: PathBuf, real: PathBuf, bytes: &[u8], notation: Notation) -> Open {
        let (text, broken) = match import::decode(notation, bytes) {
            Ok(text) => (text, None),
            Err((text, encoding)) => (text, Some(encoding)),
        };
        let mut imports = import::inclusions(notation, &text);
        // ANTLR finds a grammar by its name alone, so one that is given need not lie beside this file.
        let is_given =
            |name: &str| self.companions.iter().any(|path| path.file_name() == Some(name.as_ref()));
        imports.retain(|it| notation != Notation::Antlr || !is_given(&it.path));
        let id = self.source.add_file(shown.display().to_string(), text);
        self.known.insert(real.clone(), id);
        self.bytes_left -= bytes.len();
        Open { id, shown, real, imports: imports.into_iter(), done: 0, shift: None, notation, broken }
    }

    /// Puts each file into the source after the first `%import` of it.
    fn follow(&mut self, root: Open) {
        let mut stack = vec![root];
        while let Some(file) = stack.last_mut() {
            let inclusion = file.imports.next();
            let end = inclusion.as_ref().map_or(self.source.file(file.id).text.len(), |it| it.end);
            let shift = file.shift.filter(|_| end == file.done);
            let shift = shift.unwrap_or_else(|| self.source.append(file.id, file.done..end) - file.done);
            (file.done, file.shift) = (end, Some(shift));
            if let Some(Inclusion { path, span, .. }) = inclusion {
                match self.import(file, &path, Span::from(span.start + shift..span.end + shift)) {
                    Ok(opened) => stack.extend(opened),
                    Err(fault) => self.faults.push(*fault),
                }
            } else if let Some(Open { broken: Some(encoding), .. }) = stack.pop() {
                self.faults.push(Fault::invalid_encoding(Span::from(end + shift..end + shift), encoding));
            }
        }
    }

    /// Gives the file if it is new.
    fn import(&mut self, importer: &Open, written: &str, span: Span) -> Result<Option<Open>, Box<Fault>> {
        let base = self.check(importer.notation, written, span)?;
        let beside = |file: &Path| file.parent().unwrap_or(file).join(written);
        let (path, shown) = (beside(&importer.real), tidy(&beside(&importer.shown)));
        let unreadable = |error: io::Error| {
            let fault = Fault::error("io", span, format!("`{}` cannot be read: {error}", shown.display()));
            Box::new(fault.help(match importer.notation {
                Notation::Antlr => "put that grammar beside this one, or give its file with `--with`",
                _ => "name a grammar file, by its path from the folder of this file",
            }))
        };
        let real = self.real(&path).map_err(unreadable)?;
        if let Some(&id) = self.known.get(&real) {
            self.source.add_import(importer.id, id);
            return Ok(None);
        } else if self.is_full {
            return Ok(None);
        } else if !self.held.contains_key(&real) {
            check_regular(&real).map_err(unreadable)?;
        }
        let bytes = self.read(&real).map_err(unreadable)?;
        self.is_full = bytes.len() > self.bytes_left || self.source.files.len() == FILES;
        if bytes.len() > self.bytes_left {
            return Err(Box::new(Fault::limit(span, "the number of bytes in all files", FILE_BYTES)));
        } else if self.is_full {
            return Err(Box::new(Fault::limit(span, "the number of files", FILES)));
        }
        // Past a link, the short path may lead elsewhere.
        let is_true = self.real(&base.join(&shown)).is_ok_and(|path| path == real);
        let shown = if is_true { shown } else { real.clone() };
        self.paths.push(shown.clone());
        let opened = self.open(shown, real, &bytes, import::notation_of(written.as_ref()));
        self.source.add_import(importer.id, opened.id);
        self.source.files[opened.id.0 as usize].is_foreign = opened.notation != importer.notation;
        Ok(Some(opened))
    }

    /// Refuses what cannot be imported, whatever is on the disk. Otherwise gives the base.
    fn check(&self, importer: Notation, written: &str, span: Span) -> Result<PathBuf, Box<Fault>> {
        let (message, help) = match (self.base, import::notation_of(written.as_ref())) {
            (None, _) => (
                "a grammar that is given as text has no folder to import from".to_owned(),
                "use `Grammar::load`, or give the text a path with `Builder::from_text`".to_owned(),
            ),
            // A line end would also end the instruction that tells Cargo of the file.
            _ if written.contains(char::is_control) => {
                ("this path holds a control character".to_owned(), "write `/` between folders".to_owned())
            }
            (Some(base), notation) if notation == importer => return Ok(base.to_owned()),
            (Some(base), Notation::Yacc) if importer == Notation::Earley => return Ok(base.to_owned()),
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
