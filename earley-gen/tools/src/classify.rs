//! Syntactic pattern recognition: each class is a grammar, and a text belongs to the classes that accept it.
//!
//! ```
//! use earley_gen::Grammar;
//! use earley_tools::classify::Classifier;
//!
//! let peak = Grammar::new(r#"peak = "u" peak? "d";"#)?;
//! let flat = Grammar::new(r#"flat = "r"+;"#)?;
//! let shapes = Classifier::new([("peak", peak.parser()), ("flat", flat.parser())]);
//! assert_eq!(shapes.accepting("uudd")?, [&"peak"]);
//! assert_eq!(shapes.nearest("uurdd", 4)?, [(&"peak", 1), (&"flat", 4)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use earley_runtime::{Error, Parser};

/// Some classes, each a `C` and the parser of its grammar.
#[derive(Clone, Debug)]
pub struct Classifier<'g, C> {
    classes: Vec<C>,
    parsers: Vec<Parser<'g>>,
}

impl<'g, C> Classifier<'g, C> {
    /// A generated parser gives its own through [`Parser::untyped`].
    pub fn new(classes: impl IntoIterator<Item = (C, Parser<'g>)>) -> Self {
        let (classes, parsers) = classes.into_iter().unzip();
        Self { classes, parsers }
    }

    /// The classes of which `text` is a sentence, ambiguous or not, in the order in which they were given.
    ///
    /// # Errors
    /// Only at a limit.
    pub fn accepting(&self, text: &str) -> Result<Vec<&C>, Error> {
        Ok(self.nearest(text, 0)?.into_iter().map(|(class, _)| class).collect())
    }

    /// The classes within `max_distance` token edits of `text`, each with its distance, the nearest first. Those that
    /// tie keep their order. A token that only other classes have costs one edit, as does a run of text that none has.
    ///
    /// # Errors
    /// At a limit, as for [`Parser::distance`]. But a class that reaches one is just left out if it is known to be no
    /// nearer than the first.
    pub fn nearest(&self, text: &str, max_distance: usize) -> Result<Vec<(&C, usize)>, Error> {
        let Ranking { ranked, unranked } = self.__rank(text, max_distance);
        for (index, error) in unranked {
            let nearer = ranked.first().map(|&(_, least)| least.saturating_sub(1));
            if !nearer.is_some_and(|nearer| matches!(self.distance(index, text, nearer), Ok(None))) {
                return Err(error);
            }
        }
        Ok(ranked)
    }

    /// For the command, which tells of each class that reaches a limit.
    #[doc(hidden)]
    pub fn __rank(&self, text: &str, max_distance: usize) -> Ranking<'_, C> {
        let (mut ranked, mut unranked) = (Vec::new(), Vec::new());
        for (index, class) in self.classes.iter().enumerate() {
            match self.distance(index, text, max_distance) {
                Ok(distance) => ranked.extend(distance.map(|distance| (class, distance))),
                Err(error) => unranked.push((index, error)),
            }
        }
        ranked.sort_by_key(|&(_, distance)| distance);
        Ranking { ranked, unranked }
    }

    fn distance(&self, class: usize, text: &str, max_distance: usize) -> Result<Option<usize>, Error> {
        let within = |most| self.parsers[class].__distance_among(text, most, &self.parsers);
        match within(max_distance)? {
            // The right tokens can stand after the wrong gaps, and mending those is an edit too.
            Some(0) if max_distance > 0 => Ok(within(0)?.or(Some(1))),
            distance => Ok(distance),
        }
    }
}

#[doc(hidden)]
pub struct Ranking<'c, C> {
    pub ranked: Vec<(&'c C, usize)>,
    /// The index of each class that reaches a limit.
    pub unranked: Vec<(usize, Error)>,
}
