//! Replaces what a user's file holds, so that a crash or a full disk leaves either the old bytes or the new.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// A symbolic link stays one, and the file keeps its permissions. A read-only file is refused.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let real = fs::canonicalize(path)?;
    let old = fs::metadata(&real)?;
    if !old.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    // A rename needs only write access to the folder, so that to the file is checked here.
    if old.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    File::options().write(true).open(&real)?;
    let mut new = tempfile::NamedTempFile::new_in(real.parent().unwrap_or(&real))?;
    new.as_file_mut().write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Few users may give a file away, but any may keep it in a group of theirs.
        let _ =
            fchown(&new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(&new, None, Some(old.gid())));
    }
    new.as_file().set_permissions(old.permissions())?;
    new.as_file().sync_all()?;
    new.persist(&real)?;
    Ok(())
}
