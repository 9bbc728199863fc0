//! The JSON example's grammar on each engine: a public test suite, large files, and a very deep text.

use serde_json::Value;

/// The corpus is other people's data, so it lies outside the project. The tests that read it are ignored by default.
fn read_corpus(file: &str) -> String {
    let path = earley_tests::project().join("../shared/corpus").join(file);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()))
}

fn from_base64(text: &str) -> Vec<u8> {
    let alphabet: Vec<u8> = (b'A'..=b'Z').chain(b'a'..=b'z').chain(b'0'..=b'9').chain(*b"+/").collect();
    let digits = text.bytes().filter_map(|digit| alphabet.iter().position(|&known| known == digit));
    let bits: Vec<u8> =
        digits.flat_map(|digit| (0..6).rev().map(move |bit| (digit >> bit & 1) as u8)).collect();
    bits.chunks_exact(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)).collect()
}

/// The name, the bytes and the verdict of each case.
fn suite() -> Vec<(String, Vec<u8>, bool)> {
    let case = |line: &str| {
        let case: Value = serde_json::from_str(line).unwrap();
        let bytes =
            case["text"].as_str().map_or_else(|| from_base64(case["base64"].as_str().unwrap()), Vec::from);
        (case["name"].to_string(), bytes, case["accept"] == true)
    };
    let cases: Vec<_> = read_corpus("json/cases.jsonl").lines().map(case).collect();
    assert!(cases.len() > 250);
    cases
}

earley_tests::on_each_engine! {
    "json";

    use serde_json::Value;

    fn to_value(value: json::Value<'_>) -> Value {
        let member = |member: json::Member<'_>| (serde_json::from_str(member.name().text()).unwrap(), to_value(member.value()));
        match value {
            json::Value::Object(object) => Value::Object(object.members().map(member).collect()),
            json::Value::Array(array) => array.elements().map(to_value).collect(),
            scalar => serde_json::from_str(scalar.text()).unwrap(),
        }
    }

    #[test]
    #[ignore = "needs ../shared/corpus"]
    fn corpus_every_verdict_of_the_suite() {
        for (name, bytes, is_json) in super::suite() {
            let is_accepted = str::from_utf8(&bytes).is_ok_and(|text| Json::parse(text).is_ok());
            assert_eq!(is_accepted, is_json, "{name}");
        }
    }

    #[test]
    #[ignore = "needs ../shared/corpus"]
    fn corpus_large_files_give_the_values_that_serde_json_reads() {
        for name in ["canada.json", "citm_catalog.json", "twitter.json"] {
            let text = super::read_corpus(&format!("json-bench/{name}"));
            let tree = Json::parse(&text).unwrap();
            assert!(to_value(tree.root()) == serde_json::from_str::<Value>(&text).unwrap(), "{name}");
        }
    }

    #[test]
    fn a_million_nested_brackets_need_no_deep_stack() {
        const DEPTH: usize = 1_000_000;
        let work = || {
            let text = "[".repeat(DEPTH) + &"]".repeat(DEPTH);
            let tree = Json::parse(&text).unwrap();
            let printed = r#"(value "[" "#.repeat(DEPTH) + &r#""]") "#.repeat(DEPTH);
            assert!(tree.to_string() == printed.trim_end());
            assert!(tree == tree.clone());
            assert_eq!(Json::parse(&text[..text.len() - 1]).unwrap_err().column(), 2 * DEPTH);
        };
        std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
    }
}

#[test]
fn a_deep_forest_and_its_tree_need_no_deep_stack() {
    const DEPTH: usize = 50_000;
    let work = || {
        let text = "[".repeat(DEPTH) + &"]".repeat(DEPTH);
        let forest = earley::Json::forest(&text).unwrap();
        assert_eq!(forest.count().to_u64(), Some(1));
        let (tree, cost) = forest.filter(|_| true).unwrap().best(|_| 1.0);
        assert_eq!(cost, DEPTH as f64);
        assert!(forest.trees().eq([tree.clone()]));
        assert_eq!(tree.node().fold(|_, below| below.max().map_or(0, |depth: usize| depth + 1)), DEPTH);
        assert!(format!("{tree:?}").len() > DEPTH);
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}
