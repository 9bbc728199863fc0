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
    let tree = |depth| grammar.parser().parse(&"a".repeat(depth)).unwrap().into_owned();
    assert_eq!(to_value(tree(600)).unwrap().to_string().matches("rule").count(), 600);
    assert_eq!(serde_json::to_string(&tree(600)).unwrap().matches("rule").count(), 600);
    for error in [to_value(tree(100_000)).unwrap_err(), serde_json::to_string(&tree(100_000)).unwrap_err()] {
        assert_eq!(error.to_string(), "the depth of the tree passes the limit of 1 MiB of the stack");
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
