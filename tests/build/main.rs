//! Generates the parsers that the tests include, for each engine that can take their grammars.

#[allow(dead_code, unused_imports)]
#[path = "../src/model/mod.rs"]
mod model;
#[allow(dead_code, unused_imports)]
#[path = "../src/random/mod.rs"]
mod random;

use earley_gen::{Builder, Engine};
use random::{Addition, Family, OperatorTable};
use std::path::PathBuf;
use std::{env, fmt::Write, fs};

/// How many grammars of each family get the LL(1) engine, and how many the Earley engine.
const FAMILIES: [(Family, usize, usize); 8] = [
    (Family::Plain, 3, 5),
    (Family::Extended, 6, 6),
    (Family::Predictable, 36, 6),
    (Family::Precedence, 20, 6),
    (Family::Lexical, 30, 10),
    (Family::Scannerless, 0, 8),
    (Family::Helpers, 0, 4),
    (Family::Bracketed, 0, 8),
];
/// How many grammars have conflicts, all of which `%prefer` settles at build time.
const SETTLED_GRAMMARS: usize = 20;
const SETTLED_BY_ORDER: usize = 10;
/// How many grammars with each addition get each engine.
const GRAMMARS_PER_ADDITION: usize = 4;
const OPERATOR_TABLES: usize = 12;
const YACC_GRAMMARS: usize = 16;
const ANTLR_GRAMMARS: usize = 12;
const CALC: &str = "tests/antlr/Calc.g4";

fn main() {
    for path in
        ["build", "src/model", "src/random", "cases", "grammars", CALC, "../examples/json/src/json.earley"]
    {
        println!("cargo::rerun-if-changed={path}");
    }
    println!("cargo::rerun-if-env-changed=EARLEY_GENERATED_FROM");
    for path in files_in("grammars").into_iter().chain(["../examples/json/src/json.earley".into()]) {
        for engine in [Engine::Ll1, Engine::Earley] {
            let earley_gen::Output { text: rust, .. } =
                Builder::new(&path).engine(engine).generate().unwrap_or_else(|error| panic!("{error}"));
            write(&format!("{}.{engine}.rs", path.file_stem().unwrap().display()), &rust);
        }
    }
    let first_seed = env::var("EARLEY_GENERATED_FROM").map_or(0, |seed| seed.parse().expect("a seed"));
    random_grammars(first_seed).write("random.rs", "(Family, u64)");
    settled_grammars(first_seed, Family::preferred_grammar, SETTLED_GRAMMARS).write("settled.rs", "u64");
    settled_grammars(first_seed, Family::ordered_grammar, SETTLED_BY_ORDER).write("ordered.rs", "u64");
    grammars_with_additions(first_seed).write("additions.rs", "(Addition, u64)");
    operator_tables(first_seed).write("operators.rs", "u64");
    yacc_grammars(first_seed).write("yacc.rs", "u64");
    antlr_grammars(first_seed).write("antlr.rs", "u64");
    write("Calc.rs", &Builder::new(CALC).generate().unwrap_or_else(|error| panic!("{error}")).text);
    case_grammars().write("cases.rs", "&'static str");
}

/// Clippy runs no test, so one grammar of each kind will do for it.
fn wanted(count: usize) -> usize {
    if cfg!(clippy) { count.min(1) } else { count }
}

fn random_grammars(first_seed: u64) -> Batch {
    let mut batch = Batch::default();
    for (family, ll1, earley) in FAMILIES {
        for (engine, count) in [(Engine::Ll1, ll1), (Engine::Earley, earley)] {
            // Left to chance, most grammars that are LL(1) would be trivial.
            let large = (first_seed..)
                .map(|seed| (seed, family.grammar(seed)))
                .filter(|(_, model)| model.reach() >= 4);
            let added = large.filter(|(seed, model)| {
                batch.add(&format!("(Family::{family:?}, {seed})"), &model.to_string(), engine)
            });
            added.take(wanted(count)).for_each(drop);
        }
    }
    batch
}

/// The choice of code is left to the generator: recursive descent where it can be greedy, or else the automaton.
fn settled_grammars(first_seed: u64, model: fn(Family, u64) -> model::Grammar, count: usize) -> Batch {
    let is_settled = |grammar: earley_gen::Grammar| {
        let automaton = &grammar.__stages().program.tables.automaton;
        automaton.is_pruned == 1 && automaton.conflicts.is_empty()
    };
    let (mut batch, grammars) =
        (Batch::default(), (first_seed..).map(|seed| (seed, model(Family::Predictable, seed).to_string())));
    let settled = grammars.filter(|(_, grammar)| earley_gen::Grammar::new(grammar).is_ok_and(is_settled));
    for (seed, grammar) in settled.take(wanted(count)) {
        assert!(batch.add_built(
            &seed.to_string(),
            Builder::from_text("tested.earley", grammar),
            Engine::Earley
        ));
    }
    batch
}

fn grammars_with_additions(first_seed: u64) -> Batch {
    let mut batch = Batch::default();
    for addition in Addition::ALL {
        for engine in [Engine::Ll1, Engine::Earley] {
            // The bound ends the search where recursive descent takes no grammar with the addition.
            let models = (first_seed..first_seed + 400).map(|seed| (seed, addition.grammar(seed)));
            let added = models.filter(|(seed, model)| {
                model.reach() >= 4
                    && batch.add(&format!("(Addition::{addition:?}, {seed})"), &model.to_string(), engine)
            });
            added.take(wanted(GRAMMARS_PER_ADDITION)).for_each(drop);
        }
    }
    batch
}

fn operator_tables(first_seed: u64) -> Batch {
    let mut batch = Batch::default();
    for seed in (first_seed..).take(wanted(OPERATOR_TABLES)) {
        for engine in [Engine::Ll1, Engine::Earley] {
            assert!(batch.add(&seed.to_string(), &OperatorTable::new(seed).to_string(), engine));
        }
    }
    batch
}

fn yacc_grammars(first_seed: u64) -> Batch {
    let mut batch = Batch::default();
    for seed in (first_seed..).take(wanted(YACC_GRAMMARS)) {
        let builder = Builder::from_text("tested.y", random::yacc::Yacc::new(seed).to_string());
        assert!(batch.add_built(&seed.to_string(), builder, Engine::Earley));
    }
    batch
}

fn antlr_grammars(first_seed: u64) -> Batch {
    let mut batch = Batch::default();
    for seed in (first_seed..).take(wanted(ANTLR_GRAMMARS)) {
        let builder = Builder::from_text("tested.g4", random::antlr::Antlr::new(seed).to_string());
        assert!(batch.add_built(&seed.to_string(), builder, Engine::Earley));
    }
    batch
}

fn case_grammars() -> Batch {
    let (mut batch, mut known) = (Batch::default(), Vec::new());
    for path in files_in("cases") {
        let file: toml::Table = fs::read_to_string(path).unwrap().parse().unwrap();
        let cases = file["case"].as_array().unwrap().iter().filter(|case| case.get("file").is_none());
        for case in cases.take(wanted(usize::MAX)) {
            let grammar = case["grammar"].as_str().unwrap();
            // With further files, the grammar's text no longer tells cases apart.
            let key = case.get("files").map_or(grammar, |_| case["name"].as_str().unwrap()).to_owned();
            if (case.get("text").is_some() || case.get("repeat").is_some()) && !known.contains(&key) {
                let folder = out_dir().join(format!("case-{}", known.len()));
                for (path, text) in case.get("files").and_then(toml::Value::as_table).into_iter().flatten() {
                    fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
                    fs::write(folder.join(path), text.as_str().unwrap()).unwrap();
                }
                let builder = Builder::from_text(folder.join("tested.earley"), grammar);
                for engine in [Engine::Ll1, Engine::Earley] {
                    batch.add_built(&format!("{key:?}"), builder.clone().engine(engine), engine);
                }
                known.push(key);
            }
        }
    }
    batch
}

/// Many parsers in one file, with a list of them.
#[derive(Default)]
struct Batch {
    modules: String,
    rows: Vec<String>,
}

impl Batch {
    /// Tells whether the engine takes the grammar. `key` is Rust.
    fn add(&mut self, key: &str, grammar: &str, engine: Engine) -> bool {
        self.add_built(key, Builder::from_text("tested.earley", grammar).engine(engine), engine)
    }

    fn add_built(&mut self, key: &str, builder: Builder, engine: Engine) -> bool {
        if builder.load().is_err() {
            return false;
        }
        let rust = builder.generate().unwrap_or_else(|error| panic!("{error}")).text;
        let module = format!("parser_{}", self.rows.len());
        // With untyped roots all parsers have one type, and what tests them is compiled once.
        let untyped =
            "pub fn untyped() -> earley_runtime::Parser<'static> { tested::engine::PROGRAM.parser(0) }";
        writeln!(self.modules, "mod {module} {{\n{rust}\n{untyped}\n}}").unwrap();
        self.rows.push(format!("({key}, earley_gen::Engine::{engine:?}, {module}::untyped),\n"));
        true
    }

    fn write(&self, name: &str, key_type: &str) {
        let row =
            format!("type Row = ({key_type}, earley_gen::Engine, fn() -> earley_runtime::Parser<'static>);");
        write(
            name,
            &format!(
                "{}\n{row}\npub(crate) const PARSERS: &[Row] = &[\n{}];\n",
                self.modules,
                self.rows.concat()
            ),
        );
    }
}

fn files_in(folder: &str) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn write(name: &str, rust: &str) {
    fs::write(out_dir().join(name), rust).unwrap();
}

fn out_dir() -> PathBuf {
    env::var_os("OUT_DIR").unwrap().into()
}
