//! For the language server, which tells keywords from other tokens by the lexer's automaton.

use crate::Parser;
use crate::tables::Tables;

pub fn tables_of<'g>(parser: Parser<'g>) -> &'g Tables {
    parser.tables()
}
