//! Generates the parsers of lalrpop and lelwel.

use std::path::PathBuf;
use std::{env, error::Error, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=grammars");
    for language in ["json", "arithmetic"] {
        let folder = PathBuf::from(env::var("OUT_DIR")?).join(language);
        fs::create_dir_all(&folder)?;

        let grammar = fs::read_to_string(format!("grammars/{language}.lalrpop"))?;
        fs::write(
            folder.join("ascent.lalrpop"),
            grammar.replace("\ngrammar", "\n#[recursive_ascent]\ngrammar"),
        )?;
        fs::write(folder.join("tables.lalrpop"), grammar)?;
        lalrpop::Configuration::new().set_in_dir(&folder).set_out_dir(&folder).process()?;

        // lelwel writes skeleton files beside its grammar, so it gets a copy.
        let copy = folder.join("grammar.llw");
        fs::copy(format!("grammars/{language}.llw"), &copy)?;
        if !lelwel::compile(
            &copy.to_string_lossy(),
            &folder.to_string_lossy(),
            false,
            false,
            0,
            false,
            false,
        )? {
            return Err(format!("lelwel rejects {language}.llw").into());
        }
    }
    Ok(())
}
