//! What a user of the derive sees. `TRYBUILD=overwrite` writes the snapshots anew.

use std::{fs, path::Path};

#[test]
fn the_compiler_shows_the_diagnostics() {
    // A grammar's path is relative to the crate that is built, which trybuild makes here.
    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild/earley-derive");
    fs::create_dir_all(&project).unwrap();
    for grammar in ["broken.earley", "changed.earley", "conflict.earley", "doubtful.earley"] {
        fs::copy(Path::new("tests/ui").join(grammar), project.join(grammar)).unwrap();
    }
    let rules: String = (0..20_001).map(|at| format!("r{at} = \"a\";\n")).collect();
    fs::write(project.join("too_large.earley"), format!("%allow unreachable;\n{rules}")).unwrap();
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
