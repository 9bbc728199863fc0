#[derive(earley_derive::Parser)]
#[grammar = "changed.earley"]
struct Setting;

#[derive(earley_derive::Parser)]
#[grammar = "changed.earley"]
struct Other;

fn view_of_another_parser(setting: setting::Setting<'_>) -> other::Setting<'_> {
    setting
}

fn view_outlives_its_tree(text: &str) -> setting::Setting<'_> {
    let tree = Setting::parse(text).unwrap();
    tree.root()
}

fn tree_outlives_its_text() -> earley_runtime::Tree<'static, setting::Setting<'static>> {
    let text = String::from("a");
    Setting::parse(&text).unwrap()
}

fn rule_is_no_entry_point() {
    let _ = Setting::parse_value("a");
}

fn main() {}
