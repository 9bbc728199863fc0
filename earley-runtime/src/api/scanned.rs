//! The entry points that take a user's scanner.

use super::Parser;
use crate::engine::Scanned;
use crate::error::Error;
use crate::forest::Forest;
use crate::recovery::{Recovered, recover_scanned};
use crate::scanner::{Erased, Scanner, ScannerHost, WithSaves};
use crate::tree::{Tree, view::View};

impl<'g, V: View<'g>> Parser<'g, V> {
    /// Like [`parse`](Self::parse), with a [`Scanner`] that is asked before every token.
    ///
    /// ```
    /// use earley_runtime::{Place, Scanner, TokenKind};
    /// use std::ops::Range;
    ///
    /// /// Reads a digit, and then that many bytes.
    /// struct Counted(TokenKind);
    ///
    /// impl Scanner for Counted {
    ///     type Saved = ();
    ///
    ///     fn scan(&self, place: &Place<'_>) -> Option<(TokenKind, Range<usize>)> {
    ///         let length = place.text()[place.start()..].chars().next()?.to_digit(10)? as usize;
    ///         let span = place.start()..place.start() + 1 + length;
    ///         place.text().get(span.clone()).map(|_| (self.0, span))
    ///     }
    ///
    ///     fn save(&self) {}
    ///     fn restore(&mut self, _: &()) {}
    /// }
    ///
    /// let grammar = earley_gen::Grammar::new(r#"%extern BYTES; list = BYTES ++ ",";"#)?;
    /// let mut scanner = Counted(grammar.parser().token("BYTES").unwrap());
    /// let tree = grammar.parser().parse_scanned("3a,b,1c", &mut scanner)?;
    /// assert_eq!(tree.to_string(), r#"(list "3a,b" "," "1c")"#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Also, of the kind [`InvalidToken`](crate::ErrorKind::InvalidToken), if the scanner gives a token or watches a
    /// rule that does not fit the grammar or the text, or if the grammar is `%scannerless`.
    pub fn parse_scanned<'a>(
        self,
        text: &'a str,
        scanner: &mut (impl Scanner + ?Sized),
    ) -> Result<Tree<'a, V::At<'a>>, Error>
    where
        'g: 'a,
    {
        let entries =
            self.untyped().scanned(text, &mut WithSaves::new(scanner), |scanned| scanned.parse())?;
        Ok(Tree::new(text, &self.program.tables, entries))
    }

    /// Like [`forest`](Self::forest), with a [`Scanner`]. All readings have the same tokens, and the scanner is told of
    /// the nodes of one.
    ///
    /// # Errors
    /// As for [`parse_scanned`](Self::parse_scanned), but never for ambiguity.
    pub fn forest_scanned<'a>(
        self,
        text: &'a str,
        scanner: &mut (impl Scanner + ?Sized),
    ) -> Result<Forest<'a, V::At<'a>>, Error>
    where
        'g: 'a,
    {
        let form =
            self.untyped().scanned(text, &mut WithSaves::new(scanner), |scanned| scanned.readings())?;
        Ok(Forest::new(text, &self.program.tables, form))
    }

    /// Like [`recover`](Self::recover), with a [`Scanner`]. That is also told of the nodes after an error.
    ///
    /// # Errors
    /// Also if the scanner does not fit, as for [`parse_scanned`](Self::parse_scanned).
    pub fn recover_scanned<'a>(
        self,
        text: &'a str,
        scanner: &mut (impl Scanner + ?Sized),
    ) -> Result<Recovered<'a, V::At<'a>>, Error>
    where
        'g: 'a,
    {
        let recover = |scanned: &Scanned<'_, '_>| recover_scanned(scanned, self.recovery);
        let mended = self.untyped().scanned(text, &mut WithSaves::new(scanner), recover)?;
        Ok(mended.with_text(text, &self.program.tables))
    }
}

impl Parser<'_> {
    /// The result of `read`, unless the scanner has given a bad answer on the way.
    fn scanned<T>(
        self,
        text: &str,
        scanner: &mut dyn Erased,
        read: impl FnOnce(&Scanned<'_, '_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let input = self.input(text, None)?;
        let host = ScannerHost::new(&self.program.tables, self.program.code.scan, text, scanner)?;
        let result = read(&Scanned::new(input, &host));
        host.check().and(result)
    }
}
