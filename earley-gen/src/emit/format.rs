//! Turns tokens into the text of a file: through `syn` and `prettyplease`, unless the feature `format` is off.

use proc_macro2::TokenStream;

#[cfg(not(feature = "format"))]
pub(super) fn text(file: TokenStream) -> String {
    format!("{file}\n")
}

#[cfg(feature = "format")]
pub(super) fn text(file: TokenStream) -> String {
    let printed = prettyplease::unparse(&syn::parse2(file).expect("the emitter writes valid Rust"));
    // prettyplease writes no blank lines, so one goes before each item that follows another.
    let (mut text, mut follows_item) = (String::with_capacity(printed.len()), false);
    for line in printed.lines() {
        let code = line.trim_start();
        if follows_item
            && ["///", "#[", "impl", "::earley_runtime"].iter().any(|start| code.starts_with(start))
        {
            text.push('\n');
        }
        text.extend([line, "\n"]);
        follows_item = !code.starts_with("///") && code.ends_with(['}', ';']);
    }
    text
}
