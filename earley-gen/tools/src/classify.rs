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
    /// At a limit, as for [`Parser::distance`].
    pub fn nearest(&self, text: &str, max_distance: usize) -> Result<Vec<(&C, usize)>, Error> {
        let mut ranked = Vec::new();
        for (class, parser) in self.classes.iter().zip(&self.parsers) {
            let mut distance = parser.__distance_among(text, max_distance, &self.parsers)?;
            // The right tokens can stand after the wrong gaps, and mending those is an edit too.
            if distance == Some(0) && max_distance > 0 {
                distance = parser.__distance_among(text, 0, &self.parsers)?.or(Some(1));
            }
            ranked.extend(distance.map(|distance| (class, distance)));
        }
        ranked.sort_by_key(|&(_, distance)| distance);
        Ok(ranked)
    }
}
