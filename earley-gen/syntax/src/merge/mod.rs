//! Reads a grammar in our notation from all its files, and leaves one definition of each name.
//!
//! A `Source` holds each imported file where its first `%import` stands. So its pieces are read into one
//! `File`, and the earlier of two spans is the earlier in the sense of the notation.

mod definitions;
mod directives;
mod entries;
mod extensions;
mod files;
mod foreign;
mod unused;

use crate::fault::{Fault, Faults};
use crate::notation;
use crate::source::Source;
use crate::syntax::File;
pub use extensions::extend;
use files::Files;
pub use unused::allow_unused;

/// What `|=` adds is still apart from its rule, as `convert` must print it. [`extend`] joins the two.
///
/// `foreign` are the source's foreign files, which another notation's reader has read.
pub fn read(source: &Source, foreign: Vec<File>, faults: &mut Faults) -> File {
    let (mut file, files) = (notation::read(source, faults), Files::new(source));
    let preferred = foreign::add(&mut file, foreign);
    let (first_rule, used) = (entries::find(&mut file, &files), directives::used_terminals(&file));
    definitions::settle(&mut file, &files, faults);
    entries::start_from(&mut file, first_rule);
    foreign::prefer_longest(&mut file, preferred);
    directives::drop_repeats(&mut file, &files);
    directives::drop_stale_displays(&mut file, &used);
    file
}

/// Reports the definitions that are left out or changed. The later checks then take the grammar to be incomplete.
fn refuse(file: &mut File, faults: &mut Faults, refusals: Vec<Fault>) {
    for fault in refusals {
        faults.push(fault);
        file.unread_words.get_or_insert_default();
    }
}
