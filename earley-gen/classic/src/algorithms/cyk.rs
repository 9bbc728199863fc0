//! The algorithm of Cocke, Younger and Kasami, in the form of Lange and Leiß (To CNF or not to CNF?, 2009).
//!
//! The table has a cell for each span of tokens, with the symbols that derive it. Short spans come first, and a
//! longer one is tried at each split. The grammar is only made binary. Its empty and chain rules stay, and each
//! cell is closed under them, so the tree can be given in the grammar as written.

use crate::Exhausted;
use crate::input::Input;
use crate::rules::{Production, abridged};
use crate::run::{Outcome, Run, Table};
use crate::tree::NodeId;
use earley_tools::bnf::Symbol;
use itertools::chain;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

/// The triangle of a longer text is too wide to read.
const WIDEST_TRIANGLE: usize = 16;

type Cell = BTreeMap<Symbol, NodeId>;

struct Cyk<'a> {
    input: Input<'a>,
    run: &'a mut Run,
    /// The cell of the empty span, which is the same at every position.
    empty: Cell,
    /// For each symbol, the productions that can be just that symbol, with its index in them.
    units: HashMap<Symbol, Vec<(&'a Production, usize)>>,
}

pub(super) fn parse(input: Input<'_>, run: &mut Run) -> Outcome {
    let (rules, n) = (input.rules, input.len());
    let pairs = rules.index_by(|production| production.symbols.get(1).and(production.symbols.first()));
    let mut parser = Cyk::new(input, run)?;
    // The cell of `start..start + length` is `table[length - 1][start]`.
    let mut table: Vec<Vec<Cell>> = Vec::new();
    for length in 1..=n {
        let mut row = Vec::new();
        for start in 0..=n - length {
            let (mut cell, span) = (Cell::new(), start..start + length);
            if length == 1 {
                let token = rules.name(input.symbol(start));
                let cells = || [format!("{span:?}"), input.show(span.clone()), token.into(), "token".into()];
                parser.run.step(cells)?;
                cell.insert(input.symbol(start), NodeId::leaf(start));
            }
            for split in 1..length {
                let (lefts, rights) = (&table[split - 1][start], &table[length - split - 1][start + split]);
                parser.run.attempt()?;
                for (&symbol, &left) in lefts.iter().filter(|_| !rights.is_empty()) {
                    for production in pairs.get(symbol) {
                        let Some(&right) = rights.get(&production.symbols[1]) else { continue };
                        parser.add(&mut cell, &span, production, vec![left, right], || {
                            format!("split at {}", start + split)
                        })?;
                    }
                }
            }
            parser.close(&mut cell, &span)?;
            row.push(cell);
        }
        table.push(row);
    }
    if !parser.run.tables.is_empty() && (1..=WIDEST_TRIANGLE).contains(&n) {
        parser.run.tables.push(triangle(input, &table));
    }
    Ok(table.last().map_or(&parser.empty, |row| &row[0]).get(&Symbol::Rule(rules.start)).copied())
}

impl<'a> Cyk<'a> {
    fn new(input: Input<'a>, run: &'a mut Run) -> Result<Self, Exhausted> {
        let rules = input.rules;
        let (mut parser, mut empty) =
            (Self { input, run, empty: Cell::new(), units: HashMap::new() }, Cell::new());
        let witnesses = rules.bnf.nullable().rounds.concat();
        for production in witnesses.into_iter().filter_map(|(rule, index)| rules.of(rule).nth(index)) {
            let children = production.symbols.iter().map(|symbol| empty[symbol]).collect();
            parser.add(&mut empty, &(0..0), production, children, || "empty".into())?;
        }
        for production in rules.all() {
            let symbols = &production.symbols;
            for (index, &symbol) in symbols.iter().enumerate() {
                if symbols.get(1 - index).is_none_or(|other| empty.contains_key(other)) {
                    parser.units.entry(symbol).or_default().push((production, index));
                }
            }
        }
        Ok(Self { empty, ..parser })
    }

    fn close(&mut self, cell: &mut Cell, span: &Range<usize>) -> Result<(), Exhausted> {
        let mut unread: Vec<Symbol> = cell.keys().copied().collect();
        while let Some(symbol) = unread.pop() {
            for (production, index) in self.units.get(&symbol).cloned().unwrap_or_default() {
                let child = |(at, other)| if at == index { cell[&symbol] } else { self.empty[other] };
                let children = production.symbols.iter().enumerate().map(child).collect();
                if self.add(cell, span, production, children, || "the same cell".into())? {
                    unread.push(production.left());
                }
            }
        }
        Ok(())
    }

    /// Tells whether the production's rule is new to the cell.
    fn add(
        &mut self,
        cell: &mut Cell,
        span: &Range<usize>,
        production: &Production,
        children: Vec<NodeId>,
        why: impl FnOnce() -> String,
    ) -> Result<bool, Exhausted> {
        self.run.attempt()?;
        let (input, symbol) = (self.input, production.left());
        let is_new = !cell.contains_key(&symbol);
        if is_new {
            cell.insert(symbol, self.run.nodes.add(production.node, children));
            self.run.note(|| {
                [format!("{span:?}"), input.show(span.clone()), input.rules.show(production), why()]
            });
        }
        Ok(is_new)
    }
}

/// A row for each length, and a column for each first token.
fn triangle(input: Input<'_>, table: &[Vec<Cell>]) -> Table {
    let words = (0..input.len()).map(|at| input.show(at..at + 1));
    let names = |cell: &Cell| {
        let rules = cell.keys().filter(|symbol| symbol.as_rule().is_some());
        let names = abridged(rules.map(|&rule| input.rules.name(rule)));
        if names.is_empty() { ".".into() } else { names.join(",") }
    };
    let row = |(length, cells): (usize, &Vec<Cell>)| {
        chain!([length.to_string()], cells.iter().map(names), vec![String::new(); length - 1]).collect()
    };
    Table {
        columns: chain!(["length".into()], words).collect(),
        rows: (1..).zip(table).map(row).collect(),
        omitted: 0,
    }
}
