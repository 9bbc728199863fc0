//! The runtime's tables as constants, and the `PROGRAM` that ties them to the code.

use super::names::ident;
use super::{Emitter, number, option};
use crate::sets::Set;
use earley_runtime::__private::{Field, NONE, RuleTables, Tables, Value};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

/// How many characters of a byte string stand on one line.
const LINE: usize = 140;

/// `code` holds the fields of `Code` that name the parser's functions, if it has any.
pub(super) fn program(emitter: &Emitter<'_>, tables: &Tables, code: Option<TokenStream>) -> TokenStream {
    let (names, lexer) = (fields(tables.names.fields()), fields(tables.lexer.fields()));
    let (rules, automaton) = (fields(tables.rules.fields()), fields(tables.automaton.fields()));
    let lenient = tables.lenient.as_ref().map(|rules| fields(rules.fields())).map(|rules| {
        quote! {
            /// The rules once more, with their `%error` and `%report` alternatives. Only a broken text meets them.
            static LENIENT_RULES: RuleTables = RuleTables { #rules };
        }
    });
    // Without a scanner, two tokens that match are a conflict too.
    let is_scannerless = emitter.grammar.is_scannerless;
    let has_conflicts = is_scannerless || !tables.automaton.conflicts.is_empty();
    let (resolved, with_errors) = (tables.resolved.as_deref(), tables.resolved_lenient.as_deref());
    let any_automaton = |holds: fn(&Tables) -> bool| {
        is_scannerless || holds(tables) || resolved.is_some_and(holds) || with_errors.is_some_and(holds)
    };
    let some_if = |is_needed: bool, part: TokenStream| option(is_needed.then_some(part));
    let settle = some_if(any_automaton(|it| !it.automaton.conflicts.is_empty()), quote!(settle));
    let verify = some_if(any_automaton(|it| it.automaton.hiding != Set::EMPTY.0), quote!(verify));
    let by_strides =
        some_if((code.is_none() || tables.resolved.is_some()) && !is_scannerless, quote!(by_strides));
    let code = code.unwrap_or(quote!(descents: &[], automaton: None));
    let read_lattice = some_if(is_scannerless, quote!(read_lattice));
    let by_chart = some_if(has_conflicts || tables.automaton.entry_state.is_empty(), quote!(by_chart));
    let has_weights = !tables.rules.alternative_rank.is_empty() || !tables.rules.alternative_cost.is_empty();
    let weigh = some_if(has_weights, quote!(Parts::WEIGH));
    let closers = some_if(tables.lexer.opener_count > 0, quote!(Parts::CLOSERS));
    let standalone = some_if(tables.lexer.standalone.is_some(), quote!(Parts::STANDALONE));
    let context_code = some_if(tables.context.is_some(), quote!(Parts::CONTEXT));
    let reader_gates = some_if(tables.context.is_some(), quote!(Parts::READER_GATES));
    let context_tables = some_if(tables.context.is_some(), quote!(Shared::Static(&CONTEXT)));
    let context = tables.context.as_ref().map(|context| fields(context.fields())).map(|context| {
        quote! {
            /// What the scanner needs for guards, layout and a rule's own skips.
            pub(super) static CONTEXT: ContextTables = ContextTables { #context };
        }
    });
    let reports = some_if(tables.names.reports.count() > 0, quote!(Parts::REPORTS));
    let reader_lattice = some_if(is_scannerless, quote!(Parts::READER_LATTICE));
    let lenient_rules = some_if(lenient.is_some(), quote!(Shared::Static(&LENIENT_RULES)));
    let resolved_tables = some_if(resolved.is_some(), quote!(Shared::Static(&RESOLVED)));
    let resolved_lenient = some_if(with_errors.is_some(), quote!(Shared::Static(&RESOLVED_LENIENT)));
    let further = |tables: Option<&Tables>| tables.map(|it| further_tables(it, &context_tables)).into_iter();
    let (resolved, with_errors) = (further(resolved), further(with_errors));
    quote! {
        use ::core::option::Option::{None, Some};
        use ::earley_runtime::__private::*;
        use ::earley_runtime::{__column as column_of, __strings as strings_of};

        /// The whole parser. Its `parts` are the pieces of the runtime that this grammar needs, so no others are linked.
        pub static PROGRAM: Program = Program {
            code: Code {
                scan: Some(|lexer, allowed| super::scanner::scan(lexer, scanning::as_array(allowed))),
                #code
            },
            parts: Parts {
                automaton: Helpers { settle: #settle, verify: #verify, by_strides: #by_strides, read_lattice: #read_lattice },
                by_chart: #by_chart,
                weigh: #weigh,
                closers: #closers,
                standalone: #standalone,
                context: #context_code,
                reader_gates: #reader_gates,
                reports: #reports,
                reader_lattice: #reader_lattice,
            },
            tables: Tables { names: NAMES, lexer: LEXER, context: #context_tables, rules: RULES, automaton: AUTOMATON, lenient: #lenient_rules, resolved: #resolved_tables, resolved_lenient: #resolved_lenient, in_static: Some(|| &PROGRAM.tables) },
        };

        /// What trees and errors call things.
        const NAMES: NameTables = NameTables { #names };

        /// The automaton of all tokens and skips, for the cases that the scanner's code leaves.
        const LEXER: LexerTables = LexerTables { #lexer };

        /// Each rule as a transition diagram, with the nullable, FIRST, FOLLOW and prediction tables. The Earley
        /// engine reads them for forests, errors and recovery.
        const RULES: RuleTables = RuleTables { #rules };

        /// The LALR(1) automaton, for the steps that the parser's code leaves.
        const AUTOMATON: AutomatonTables = AutomatonTables { #automaton };

        #context
        #lenient
        #(
            /// The automaton that makes yacc's choices. It reads a text first, and the parser's code is its code.
            static RESOLVED: Tables = #resolved;
        )*
        #(
            /// The same with the `%error` alternatives. Only a broken text meets it.
            static RESOLVED_LENIENT: Tables = #with_errors;
        )*
    }
}

fn further_tables(tables: &Tables, context: &TokenStream) -> TokenStream {
    // Only forks look at the rules themselves.
    let is_read = |name: &str| !tables.automaton.conflicts.is_empty() || name.starts_with("token_");
    let (empty, automaton) = (RuleTables::default(), fields(tables.automaton.fields()));
    let mut rules = tables.rules.fields();
    for (field, empty) in rules.iter_mut().zip(empty.fields()).filter(|it| !is_read(it.0.name)) {
        *field = empty;
    }
    let rules = fields(rules);
    quote! {
        Tables {
            names: NAMES,
            lexer: LEXER,
            context: #context,
            rules: RuleTables { #rules },
            automaton: AutomatonTables { #automaton },
            lenient: None,
            resolved: None,
            resolved_lenient: None,
            in_static: None,
        }
    }
}

/// The automaton's items serve only to write its comments.
pub(super) fn is_left_out(field: &Field<'_>) -> bool {
    ["item_lists", "items"].contains(&field.name)
}

fn fields(fields: Vec<Field<'_>>) -> TokenStream {
    let mut code = TokenStream::new();
    for field in fields {
        let value = match field.value {
            _ if is_left_out(&field) => quote!(column_of![]),
            Value::Number(value) => number(value).into_token_stream(),
            Value::Column(column) => {
                let (mut cells, none) = (TokenStream::new(), ident("NONE"));
                for &cell in column.iter() {
                    if cell == NONE { none.to_tokens(&mut cells) } else { number(cell).to_tokens(&mut cells) }
                }
                quote!(column_of![#cells])
            }
            Value::Packed(bytes) => {
                let bytes = byte_string(bytes);
                quote!(Packed::new(#bytes))
            }
            Value::Narrow(width, bytes) => {
                let (width, bytes) = (number(width as u32), byte_string(bytes));
                quote!(Narrow::new(#width, #bytes))
            }
            Value::Strings(strings) => {
                let strings = strings.iter();
                quote!(strings_of![#(#strings)*])
            }
            Value::Table(None) => quote!(None),
            Value::Table(Some((name, inner))) => {
                let (name, inner) = (ident(name), self::fields(inner));
                quote!({
                    static TABLE: #name = #name { #inner };
                    Some(Shared::Static(&TABLE))
                })
            }
        };
        let (name, docs) = (ident(field.name), field.docs);
        code.extend(quote!(#(#[doc = #docs])* #name: #value,));
    }
    code
}

/// One literal that is continued over short lines.
fn byte_string(bytes: &[u8]) -> Literal {
    let (mut text, mut line_start) = (String::from("b\""), 0);
    for &byte in bytes {
        if text.len() - line_start > LINE {
            text += "\\\n                ";
            line_start = text.len();
        }
        match byte {
            // A continued line would lose a blank at its start.
            b' ' if text.len() == line_start => text += "\\x20",
            b'#'..=b'[' => text.push(byte.into()),
            _ => text.extend(byte.escape_ascii().map(char::from)),
        }
    }
    (text + "\"").parse().expect("every byte is escaped")
}
