//! A Pratt parser for an operator table, to compare trees with.

use crate::random::{Fixity, OperatorTable};

/// The one-line form, or the offset of the first character that does not fit.
pub fn parse(table: &OperatorTable, text: &str) -> Result<String, usize> {
    let mut parser = Pratt { table, text, at: 0 };
    let tree = parser.expression(usize::MAX)?;
    if parser.at == text.len() { Ok(tree) } else { Err(parser.at) }
}

struct Pratt<'a> {
    table: &'a OperatorTable,
    text: &'a str,
    at: usize,
}

impl Pratt<'_> {
    /// Takes only the operators of levels below `bound`.
    fn expression(&mut self, bound: usize) -> Result<String, usize> {
        let mut left = self.operand()?;
        while let Some((level, fixity, symbol)) =
            self.operator(|fixity| fixity != Fixity::Prefix).or_else(|| self.juxtaposition())
        {
            if level >= bound {
                break;
            }
            self.at += usize::from(fixity != Fixity::Juxtaposed);
            left = match fixity {
                Fixity::Juxtaposed => format!("(e {left} {})", self.expression(level)?),
                Fixity::List => {
                    let mut children = format!("{left} \"{symbol}\" {}", self.expression(level)?);
                    while let Some((.., symbol)) =
                        self.operator(|it| it == Fixity::List).filter(|it| it.0 == level)
                    {
                        self.at += 1;
                        children += &format!(" \"{symbol}\" {}", self.expression(level)?);
                    }
                    format!("(e {children})")
                }
                Fixity::Postfix => format!("(e {left} \"{symbol}\")"),
                Fixity::Right => format!("(e {left} \"{symbol}\" {})", self.expression(level + 1)?),
                _ => format!("(e {left} \"{symbol}\" {})", self.expression(level)?),
            };
            let next = self.operator(|fixity| fixity == Fixity::Nonassoc);
            if next.is_some_and(|(next_level, ..)| next_level == level) {
                return Err(self.at);
            }
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<String, usize> {
        if let Some((level, _, symbol)) = self.operator(|fixity| fixity == Fixity::Prefix) {
            self.at += 1;
            return Ok(format!("(e \"{symbol}\" {})", self.expression(level)?));
        }
        if self.take('n').is_ok() {
            return Ok("(e \"n\")".into());
        }
        self.take('(')?;
        let inner = self.expression(usize::MAX)?;
        self.take(')')?;
        Ok(format!("(e \"(\" {inner} \")\")"))
    }

    /// The level of juxtaposition, if an operand comes next.
    fn juxtaposition(&self) -> Option<(usize, Fixity, char)> {
        let level = self.table.levels.iter().position(|level| level.0 == Fixity::Juxtaposed)?;
        let is_prefix = self.operator(|fixity| fixity == Fixity::Prefix).is_some();
        (is_prefix || self.text[self.at..].starts_with(['n', '('])).then_some((
            level,
            Fixity::Juxtaposed,
            ' ',
        ))
    }

    fn take(&mut self, symbol: char) -> Result<(), usize> {
        self.text[self.at..].starts_with(symbol).then(|| self.at += 1).ok_or(self.at)
    }

    fn operator(&self, is_wanted: fn(Fixity) -> bool) -> Option<(usize, Fixity, char)> {
        let next = self.text[self.at..].chars().next()?;
        let level = self
            .table
            .levels
            .iter()
            .position(|(fixity, symbols)| is_wanted(*fixity) && symbols.contains(&next))?;
        Some((level, self.table.levels[level].0, next))
    }
}
