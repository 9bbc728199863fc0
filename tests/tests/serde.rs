//! The feature `serde` of the runtime.

use earley_gen::Grammar;
use earley_tests::command::Folder;
use serde_json::to_value;

const GRAMMAR: &str = r#"%skip / +/; %token TEXT = /'[^']*'/;
    list = "[" items:item ** "," "]" gap; item = TEXT -> text | inner:list; gap = %empty;"#;

#[test]
fn trees_and_errors_have_the_shape_of_the_commands_json() {
    let (grammar, folder) = (Grammar::new(GRAMMAR).unwrap(), Folder::with(&[("g.earley", GRAMMAR)]));
    let printed =
        |text| folder.earley(&["parse", "g.earley", "--text", text, "--format", "json"]).json_lines();
    let text = " ['é\"\n', [ ] ]";
    let (tree, json) = (grammar.parser().parse(text).unwrap(), &printed(text)[0]["tree"]);
    assert_eq!(serde_json::to_string(&tree).unwrap(), json.to_string());
    assert_eq!(to_value(tree.node().children().collect::<Vec<_>>()).unwrap(), json["children"]);

    let error = grammar.parser().parse("[ ]]").unwrap_err();
    assert_eq!(to_value(error).unwrap(), printed("[ ]]")[0]["errors"][0]);
}

#[test]
fn a_tree_past_the_depth_limit_is_an_error_and_no_overflow() {
    let grammar = Grammar::new(r#"s = s? "a";"#).unwrap();
    let serialized = |depth| to_value(grammar.parser().parse(&"a".repeat(depth)).unwrap());
    assert_eq!(serialized(500).unwrap().to_string().matches("rule").count(), 500);
    for depth in [501, 100_000] {
        assert_eq!(
            serialized(depth).unwrap_err().to_string(),
            "the depth of the tree passes the limit of 500"
        );
    }
}

earley_tests::on_each_engine! {
    "json";

    #[test]
    fn a_view_serialises_as_its_node() {
        let tree = Json::parse("[1]").unwrap();
        assert_eq!(serde_json::to_value(tree.root()).unwrap(), serde_json::to_value(tree.node()).unwrap());
    }
}
