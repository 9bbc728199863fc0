//! Refuses a file that would take gigabytes to print, and more to compile.

use crate::Stages;
use crate::fault::{Fault, Faults, Stop};
use earley_gen_core::limits;
use earley_runtime::__private::{Program, Value};

pub(crate) fn check_size(
    Stages { grammar, program: Program { tables, .. }, .. }: Stages<'_>,
    faults: &mut Faults,
) -> Result<(), Stop> {
    let named = grammar.alternatives.iter().filter(|alternative| alternative.name.is_some()).count();
    let mut numbers = 0;
    let resolved = tables.resolved.as_ref().map(|resolved| resolved.automaton.fields()).unwrap_or_default();
    for fields in [tables.lexer.fields(), tables.rules.fields(), tables.automaton.fields(), resolved] {
        for field in fields.iter().filter(|field| !super::tables::is_left_out(field)) {
            numbers += if let Value::Column(column) = field.value { column.len() } else { 0 };
        }
    }
    let (what, limit) = if grammar.rules.len() + named > limits::GENERATED_TYPES {
        ("in generated code, the number of rules and named alternatives", limits::GENERATED_TYPES)
    } else if numbers > limits::GENERATED_NUMBERS {
        ("in generated code, the number of cells in tables", limits::GENERATED_NUMBERS)
    } else {
        return Ok(());
    };
    Err(faults.stop(Fault::limit(None, what, limit).help("`Grammar::load` takes this grammar at run time")))
}
