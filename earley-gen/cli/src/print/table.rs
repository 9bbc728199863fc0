//! Tables with aligned columns.

use earley_runtime::__private::is_disruptive;
use std::io::{self, Write};

/// No column is padded past this many characters, and the LL(1) table is cut into bands of about as many.
pub const PAGE: usize = 100;

/// The lines of one cell.
pub type Cell = Vec<String>;

/// The first row holds the titles.
pub fn write_table(rows: &[Vec<Cell>], out: &mut dyn Write) -> io::Result<()> {
    let widest =
        |column: usize| rows.iter().flat_map(|row| &row[column]).map(|line| width(line)).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(|column| widest(column).min(PAGE)).collect();
    let ruler: Vec<Cell> = widths.iter().map(|&width| vec!["-".repeat(width)]).collect();
    for row in [&rows[0], &ruler].into_iter().chain(&rows[1..]) {
        for line in 0..row.iter().map(Vec::len).max().unwrap_or(0) {
            let padded = |(cell, &width): (&Cell, &usize)| {
                format!("{:width$}  ", cell.get(line).map_or("", String::as_str))
            };
            writeln!(out, "{}", row.iter().zip(&widths).map(padded).collect::<String>().trim_end())?;
        }
    }
    writeln!(out)
}

pub fn width(text: &str) -> usize {
    text.chars().count()
}

/// A cell of one line. Line ends, which a pattern may hold, become spaces.
pub fn cell(text: &str) -> Cell {
    vec![text.replace(is_disruptive, " ")]
}
