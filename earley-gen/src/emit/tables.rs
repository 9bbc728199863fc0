//! The runtime's tables, as one constant.

use super::descent::entry_name;
use super::names::ident;
use super::{Input, number, words};
use earley_runtime::__private::Value;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub(super) fn program(input: &Input<'_>) -> TokenStream {
    let tables = input.tables;
    let [names, lexer, rules] =
        [tables.names.fields(), tables.lexer.fields(), tables.rules.fields()].map(fields);
    let lenient = tables.lenient.as_ref().map_or(quote!(None), |rules| {
        let rules = fields(rules.fields());
        quote!(Some(RuleTables { #rules }))
    });
    let descents = (0..input.plan.map_or(0, |_| input.grammar.entries.len())).map(entry_name);
    quote! {
        pub static PROGRAM: Program = Program {
            code: Code {
                scan: Some(|lexer, allowed| scan(lexer, as_array(allowed))),
                descents: &[#(#descents),*],
            },
            parts: Parts {},
            tables: Tables {
                names: NameTables { #names },
                lexer: LexerTables { #lexer },
                rules: RuleTables { #rules },
                lenient: #lenient,
            },
        };
    }
}

fn fields(fields: Vec<(&str, Value<'_>)>) -> TokenStream {
    let field = |(name, value)| {
        let name = ident(name);
        match value {
            Value::Number(&value) => {
                let value = number(value);
                quote!(#name: #value,)
            }
            Value::Column(column) => {
                let values = words(column);
                quote!(#name: Column::new(&#values),)
            }
            Value::Packed(cells) => {
                let bytes = Literal::byte_string(cells.bytes());
                quote!(#name: Packed::new(#bytes),)
            }
            Value::Strings(strings) => {
                let strings = strings.iter();
                quote!(#name: Strings::Static(&[#(#strings),*]),)
            }
        }
    };
    fields.into_iter().map(field).collect()
}
