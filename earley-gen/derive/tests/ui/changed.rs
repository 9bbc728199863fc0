#[derive(earley_derive::Parser)]
#[grammar = "changed.earley"]
struct Setting;

fn renamed_label(setting: setting::Setting<'_>) {
    setting.identifier();
}

fn now_optional(setting: setting::Setting<'_>) -> setting::Value<'_> {
    setting.value()
}

fn new_alternative(value: setting::Value<'_>) {
    match value {
        setting::Value::Word(_) => {}
    }
}

fn removed_alternative(value: setting::Value<'_>) -> bool {
    matches!(value, setting::Value::Number(_))
}

fn removed_rule(_: setting::Section<'_>) {}

fn removed_token() {
    let _ = setting::tokens::SEMICOLON;
}

fn main() {}
