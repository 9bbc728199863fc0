//! The derive macro of the `earley` parser generator: a thin shell over `earley-gen`.

use earley_gen::__private::{FILE_BYTES, read_within};
use earley_gen::{Builder, Diagnostic};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use std::{fs::File, path::Path};
use syn::{DeriveInput, Error, LitStr, meta::ParseNestedMeta};

/// Gives a type the functions of a parser, and defines the module of its typed views beside it.
///
/// ```
/// #[derive(earley_derive::Parser)]
/// #[grammar = "tests/sum.earley"] // relative to the crate's Cargo.toml
/// struct Sum;
///
/// let tree = Sum::parse("1 + 2")?;
/// let terms: sum::Sum<'_> = tree.root();
/// assert_eq!(terms.number().map(|number| number.text()).collect::<Vec<_>>(), ["1", "2"]);
/// # Ok::<(), earley_runtime::Error>(())
/// ```
///
/// `#[earley(…)]` takes the options of `earley_gen::Builder`: `start = "rule"`, `skip = "pattern"`,
/// `ignore_case`, `notation = "abnf"`, `engine = "ll1"` or `"earley"`, `views = "module"`,
/// `with = "file"`, `octets`, `ast`, `visitors`, `actions`, `operators`, `allow = "code"` and `deny_warnings`.
///
/// A warning about the grammar shows as the use of something deprecated, which is all that a macro can cause.
#[proc_macro_derive(Parser, attributes(grammar, earley))]
pub fn derive_parser(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    syn::parse(input).and_then(|input| expand(&input)).unwrap_or_else(Error::into_compile_error).into()
}

fn expand(input: &DeriveInput) -> syn::Result<TokenStream> {
    if !input.generics.params.is_empty() {
        return Err(Error::new_spanned(&input.generics, "a parser cannot be generic"));
    }
    let file = grammar_attribute(input)?;
    let root = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let root = Path::new(&root);
    let path = root.join(file.value());
    let bytes = File::open(&path)
        .and_then(|mut opened| read_within(&mut opened, FILE_BYTES))
        .map_err(|error| Error::new(file.span(), format!("cannot read {}: {error}", file.value())))?;

    let mut builder = Builder::from_text(file.value(), bytes).__within(root);
    for attribute in input.attrs.iter().filter(|attribute| attribute.path().is_ident("earley")) {
        attribute.parse_nested_meta(|option| apply(&option, &mut builder))?;
    }
    let items = |grammar: earley_gen::Grammar| {
        let warnings = grammar.warnings().iter().map(|warning| report(warning, file.span()));
        let items = builder.__items(&grammar, &input.vis.to_token_stream(), &input.ident)?;
        Ok(quote!(#(#warnings)* #items))
    };
    let output = builder.load().and_then(items).unwrap_or_else(|error| {
        error.diagnostics().iter().map(|diagnostic| report(diagnostic, file.span())).collect()
    });
    // Cargo runs a macro again only for the files that its output includes.
    let paths = [path].into_iter().chain(builder.files().into_iter().map(|imported| root.join(imported)));
    let paths = paths.filter(|path| path.is_file()).map(|path| path.to_string_lossy().into_owned());
    Ok(quote! {
        #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*
        #output
    })
}

fn grammar_attribute(input: &DeriveInput) -> syn::Result<LitStr> {
    let mut attributes = input.attrs.iter().filter(|attribute| attribute.path().is_ident("grammar"));
    let usage = "name one grammar file, as in `#[grammar = \"src/calc.earley\"]`";
    match (attributes.next(), attributes.next()) {
        (None, _) => Err(Error::new(input.ident.span(), usage)),
        (Some(only), None) => {
            let value = only.meta.require_name_value().map(|meta| meta.value.to_token_stream());
            value.and_then(syn::parse2).map_err(|_| Error::new_spanned(only, usage))
        }
        (_, Some(second)) => Err(Error::new_spanned(second, usage)),
    }
}

fn apply(option: &ParseNestedMeta<'_>, builder: &mut Builder) -> syn::Result<()> {
    let value = || option.value()?.parse::<LitStr>().map(|value| value.value());
    let so_far = builder.clone();
    match option.path.to_token_stream().to_string().as_str() {
        "start" => *builder = so_far.start(value()?),
        "with" => *builder = so_far.with(value()?),
        "skip" => *builder = so_far.skip(value()?),
        "ignore_case" => *builder = so_far.ignore_case(),
        "octets" => *builder = so_far.octets(),
        "allow" => *builder = so_far.allow(value()?),
        "deny_warnings" => *builder = so_far.deny_warnings(),
        "notation" => *builder = so_far.notation(value()?.parse().map_err(|unknown| option.error(unknown))?),
        "views" => *builder = so_far.views(value()?),
        "ast" => *builder = so_far.ast(),
        "visitors" => *builder = so_far.visitors(),
        "actions" => *builder = so_far.actions(),
        "operators" => *builder = so_far.operators(),
        "engine" => *builder = so_far.engine(value()?.parse().map_err(|unknown| option.error(unknown))?),
        _ => {
            return Err(option
                .error("the options are `start`, `skip`, `ignore_case`, `notation`, `with`, `octets`, `engine`, `views`, `ast`, `visitors`, `actions`, `operators`, `allow` and `deny_warnings`"));
        }
    }
    Ok(())
}

/// A macro cannot point into another file, so the message carries the place and the excerpt.
fn report(diagnostic: &Diagnostic, span: Span) -> TokenStream {
    let rendered = diagnostic.to_string();
    let message = rendered.strip_prefix(&diagnostic.severity().to_string()).unwrap_or(&rendered);
    if diagnostic.severity() == earley_gen::Severity::Error {
        return Error::new(span, message).into_compile_error();
    }
    // On stable Rust the only warning that a macro can cause is the use of something deprecated.
    quote_spanned! {span=>
        const _: () = {
            #[deprecated(note = #message)]
            const GRAMMAR_WARNING: () = ();
            GRAMMAR_WARNING
        };
    }
}
