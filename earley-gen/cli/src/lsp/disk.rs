//! What is on disk: the grammar files in folders, and their texts. Each is read again only once it has changed.

use earley_gen_core::import::{self, notation_of};
use earley_gen_core::limits::FILE_BYTES;
use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{ffi::OsStr, fs};

/// The search for grammar files ends after this many folders, the shallowest first.
const MOST_FOLDERS: usize = 10_000;
/// What builds and package managers fill.
const PASSED_OVER: [&str; 2] = ["target", "node_modules"];
/// A file system may give two changes the same time if they are this close.
const TICK: Duration = Duration::from_secs(2);

/// Tells whether a file or folder has changed.
#[derive(Clone, Copy, Default)]
pub struct Stamp(Option<(SystemTime, u64)>);

impl Stamp {
    pub fn of(path: &Path) -> Self {
        let stamp = fs::metadata(path).and_then(|it| Ok((it.modified()?, it.len()))).ok();
        Self(stamp.filter(|(time, _)| time.elapsed().is_ok_and(|age| age > TICK)))
    }

    pub fn is_surely(self, other: Self) -> bool {
        self.0.is_some() && self.0 == other.0
    }
}

/// The text as a build decodes it, up to any fault in the encoding.
pub fn read(path: &Path) -> Option<String> {
    // Opening a pipe would wait for its writer.
    fs::metadata(path).ok().filter(|it| it.is_file() && it.len() <= FILE_BYTES as u64)?;
    Some(import::decode(notation_of(path), &fs::read(path).ok()?).unwrap_or_else(|(text, _)| text))
}

#[derive(Default)]
pub struct Folders(HashMap<PathBuf, Listing>);

#[derive(Default)]
struct Listing {
    stamp: Stamp,
    /// Those in a notation that can import.
    files: Vec<PathBuf>,
    /// No links, which could form a cycle.
    folders: Vec<PathBuf>,
}

impl Folders {
    /// The files with this extension in one folder.
    pub fn files_in(&mut self, folder: &Path, extension: &str) -> Vec<PathBuf> {
        let files = self.list(folder).files.iter();
        files.filter(|it| it.extension() == Some(OsStr::new(extension))).cloned().collect()
    }

    /// The `.earley` files in these folders and below them.
    pub fn files_below(&mut self, roots: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
        let (mut pending, mut files) = (VecDeque::from_iter(roots), Vec::new());
        for _ in 0..MOST_FOLDERS {
            let Some(folder) = pending.pop_front() else { break };
            files.extend(self.files_in(&folder, "earley"));
            pending.extend(self.0[&folder].folders.iter().cloned());
        }
        files
    }

    fn list(&mut self, folder: &Path) -> &Listing {
        let (listing, stamp) = (self.0.entry(folder.to_owned()).or_default(), Stamp::of(folder));
        if !listing.stamp.is_surely(stamp) {
            *listing = Listing { stamp, ..Listing::default() };
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                let name = entry.file_name();
                let name = name.to_string_lossy();
                if entry.file_type().is_ok_and(|it| it.is_dir()) {
                    let is_passed_over = name.starts_with('.') || PASSED_OVER.contains(&&*name);
                    listing.folders.extend((!is_passed_over).then(|| entry.path()));
                } else if name.ends_with(".earley") || name.ends_with(".g4") {
                    listing.files.extend(fs::canonicalize(entry.path()));
                }
            }
        }
        listing
    }
}
