//! Generates parsers with all that can be asked for. `EARLEY_GENERATED_FROM=5000` takes random grammars of other seeds.

#[allow(dead_code, unused_imports)]
#[path = "../src/model/mod.rs"]
mod model;
#[allow(dead_code, unused_imports)]
#[path = "../src/random/mod.rs"]
mod random;

use earley_gen::Builder;
use earley_tools::sample::Sampler;
use random::{Addition, Family, OperatorTable, Random, yacc::Yacc};
use std::{env, fmt::Write, fs, path::Path};

const SENTENCES: usize = 60;
const FAMILIES: [(Family, usize); 8] = [
    (Family::Plain, 3),
    (Family::Extended, 9),
    (Family::Predictable, 3),
    (Family::Precedence, 4),
    (Family::Lexical, 4),
    (Family::Scannerless, 2),
    (Family::Helpers, 4),
    (Family::Bracketed, 4),
];
const FILES: [&str; 8] = [
    "../grammars/names.earley",
    "../grammars/script.earley",
    "../tests/antlr/Calc.g4",
    "../../examples/lua/src/lua.earley",
    "../../examples/uri/src/uri.abnf",
    "grammars/rivals.earley",
    "grammars/shapes.earley",
    "grammars/spacing.earley",
];

fn main() {
    for path in ["build.rs", "../src/model", "../src/random"].into_iter().chain(FILES) {
        println!("cargo::rerun-if-changed={path}");
    }
    println!("cargo::rerun-if-env-changed=EARLEY_GENERATED_FROM");
    for path in [
        "../../examples/json/src/json.earley",
        "../../examples/calc/src/calc.earley",
        "grammars/shapes.earley",
    ] {
        with_all(Builder::new(path)).build();
    }
    for path in ["grammars/mistakes.earley", "grammars/operators.earley", "grammars/prelude.earley"] {
        with_all(Builder::new(path)).build();
    }

    let mut files = Batch::default();
    for path in FILES {
        let grammar = Builder::new(path).load().unwrap_or_else(|error| panic!("{error}"));
        let mut sampler = Sampler::new(&grammar);
        let texts = (0..SENTENCES).filter_map(|_| Some(sampler.sentence().ok()?.text().to_owned()));
        assert!(files.add(path, Builder::new(path), texts.collect()), "{path}");
    }
    files.write("files.rs");

    let first_seed = env::var("EARLEY_GENERATED_FROM").map_or(0, |seed| seed.parse().expect("a seed"));
    let mut batch = Batch::default();
    let mut add = |file: &str, count: usize, case: &dyn Fn(u64) -> Option<Case>| {
        let cases = (first_seed..first_seed + 1000).filter_map(case);
        let added = cases.filter(|(grammar, texts)| {
            batch.add(grammar, Builder::from_text(file, grammar.clone()), texts.clone())
        });
        // Clippy runs no test, so one grammar of each kind will do for it.
        let count = if cfg!(clippy) { 1 } else { count };
        assert_eq!(added.take(count).count(), count);
    };
    let if_large = |model: model::Grammar| {
        (model.reach() >= 4).then(|| case(&model, |it, random| random::text(it, random, 14)))
    };
    for (family, count) in FAMILIES {
        add("tested.earley", count, &|seed| if_large(family.grammar(seed)));
    }
    for addition in Addition::ALL {
        add("tested.earley", 3, &|seed| if_large(addition.grammar(seed)));
    }
    add("tested.earley", 3, &|seed| Some(case(&OperatorTable::with_all_forms(seed), OperatorTable::text)));
    add("tested.y", 3, &|seed| Some(case(&Yacc::new(seed), Yacc::sentence)));
    batch.write("random.rs");
}

/// A grammar, and texts of which some are its sentences.
type Case = (String, Vec<String>);

fn case<G: ToString>(grammar: &G, text: impl Fn(&G, &mut Random) -> String) -> Case {
    let mut random = Random(0);
    (grammar.to_string(), (0..SENTENCES).map(|_| text(grammar, &mut random)).collect())
}

fn with_all(builder: Builder) -> Builder {
    builder.ast().visitors().actions().operators()
}

/// Many parsers in one file, with a list of them.
#[derive(Default)]
struct Batch {
    modules: String,
    rows: Vec<String>,
}

impl Batch {
    /// Tells whether the grammar has several sentences with one reading.
    fn add(&mut self, title: &str, builder: Builder, mut texts: Vec<String>) -> bool {
        let builder = with_all(builder.name("tested").spell_externs());
        let Ok(grammar) = builder.load() else { return false };
        texts.retain(|text| grammar.parser().parse(text).is_ok());
        texts.sort();
        texts.dedup();
        if texts.len() < 4 {
            return false;
        }
        let rust = builder.generate().unwrap_or_else(|error| panic!("{error}")).text;
        let root = rust.split("'static, tested::").nth(1).and_then(|rest| rest.split('<').next()).unwrap();
        let before_walk = rust.split(&format!("node: super::{root}<'t>")).nth(1).unwrap();
        let walk = before_walk.split('{').nth(1).and_then(|body| body.split('(').next()).unwrap().trim();
        let module = format!("parser_{}", self.rows.len());
        writeln!(self.modules, "mod {module} {{\n{rust}\nearley_data_tests::lowering!({root}, {walk});\n}}")
            .unwrap();
        self.rows.push(format!("({title:?}, &{texts:?}, {module}::lower),\n"));
        true
    }

    fn write(&self, name: &str) {
        let rust = format!(
            "{}\npub const PARSERS: &[earley_data_tests::Row] = &[\n{}];\n",
            self.modules,
            self.rows.concat()
        );
        fs::write(Path::new(&env::var_os("OUT_DIR").unwrap()).join(name), rust).unwrap();
    }
}
