//! The runtime's tables, as one constant.

use super::descent::entry_name;
use super::names::ident;
use super::{Input, number, words};
use crate::sets::Set;
use earley_runtime::__private::Value;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// `resume` names the automaton's code, if there is any.
pub(super) fn program(input: &Input<'_>, resume: Option<TokenStream>) -> TokenStream {
    let (tables, resume) = (input.tables, optional(resume));
    let [names, lexer, rules, automaton] =
        [tables.names.fields(), tables.lexer.fields(), tables.rules.fields(), tables.automaton.fields()]
            .map(fields);
    let lenient = tables.lenient.as_ref().map_or(quote!(None), |rules| {
        let rules = fields(rules.fields());
        quote!(Some(RuleTables { #rules }))
    });
    let descents = (0..input.plan.map_or(0, |_| input.grammar.entries.len())).map(entry_name);
    // Without a scanner, two tokens that match are a conflict too.
    let is_scannerless = input.grammar.is_scannerless;
    let has_conflicts = is_scannerless || !tables.automaton.conflicts.is_empty();
    let settle = optional(has_conflicts.then(|| quote!(settle)));
    let verify =
        optional((is_scannerless || tables.automaton.hiding != Set::EMPTY.0).then(|| quote!(verify)));
    let read_lattice = optional(is_scannerless.then(|| quote!(read_lattice)));
    let by_chart =
        optional((has_conflicts || tables.automaton.entry_state.is_empty()).then(|| quote!(by_chart)));
    let closers = optional((tables.lexer.opener_count > 0).then(|| quote!(Parts::CLOSERS)));
    let reports = optional((tables.names.reports.count() > 0).then(|| quote!(Parts::REPORTS)));
    let reader_lattice = optional(is_scannerless.then(|| quote!(Parts::READER_LATTICE)));
    quote! {
        pub static PROGRAM: Program = Program {
            code: Code {
                scan: Some(|lexer, allowed| scan(lexer, as_array(allowed))),
                descents: &[#(#descents),*],
                automaton: #resume,
            },
            parts: Parts {
                automaton: Helpers { settle: #settle, verify: #verify, read_lattice: #read_lattice },
                by_chart: #by_chart,
                closers: #closers,
                reports: #reports,
                reader_lattice: #reader_lattice,
            },
            tables: Tables {
                names: NameTables { #names },
                lexer: LexerTables { #lexer },
                rules: RuleTables { #rules },
                automaton: AutomatonTables { #automaton },
                lenient: #lenient,
            },
        };
    }
}

fn optional(value: Option<TokenStream>) -> TokenStream {
    value.map_or(quote!(None), |value| quote!(Some(#value)))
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
            Value::Narrow(cells) => {
                let (width, bytes) = (number(cells.width() as u32), Literal::byte_string(cells.bytes()));
                quote!(#name: Narrow::new(#width, #bytes),)
            }
            Value::Strings(strings) => {
                let strings = strings.iter();
                quote!(#name: Strings::Static(&[#(#strings),*]),)
            }
        }
    };
    fields.into_iter().map(field).collect()
}
