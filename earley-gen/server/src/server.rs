//! The server that a user builds around a parser.

use crate::language::Language;
use crate::protocol::{Client, Ending};
use crate::roles::Roles;
use crate::session::{Session, capabilities};
use crate::{Problem, RolesError};
use earley_runtime::{Parser, View};
use std::io::{self, Write};
use std::{fmt, marker::PhantomData, process::ExitCode};

/// A language server for the texts of one parser. `V` is the typed view of their root.
pub struct Server<'g, V> {
    language: Language<'g>,
    root: PhantomData<fn() -> V>,
}

impl<'g, V: View<'g>> Server<'g, V> {
    /// A server that parses as `parser` does, with its budget and its strategy of recovery.
    pub fn new(parser: Parser<'g, V>) -> Self {
        Self { language: Language::new(parser.untyped()), root: PhantomData }
    }

    /// The same server with an outline and colours, by lines such as these. They replace any earlier ones.
    ///
    /// ```text
    /// outline statement.assign name as variable
    /// colour NUMBER as number readonly
    /// ```
    ///
    /// # Errors
    /// At the first line that is malformed, or that names what the grammar lacks.
    pub fn roles(mut self, lines: &str) -> Result<Self, RolesError> {
        let (roles, errors) = Roles::read(self.language.parser, lines);
        self.language.roles = roles;
        errors.into_iter().next().map_or(Ok(self), Err)
    }

    /// The same server, which also reports what `check` finds in the root of a text, after each change.
    ///
    /// A broken text is checked too. Its tree has empty tokens where recovery inserted some.
    #[must_use]
    pub fn check(mut self, check: impl for<'t> Fn(V::At<'t>) -> Vec<Problem> + 'g) -> Self {
        self.language.checks.push(Box::new(move |root| View::cast(root).map(&check).unwrap_or_default()));
        self
    }

    /// Serves on standard input and output, until the editor says `exit` or goes away.
    ///
    /// The exit status is 1 after an `exit` with no `shutdown`, and 2 if reading or writing fails.
    pub fn run(self) -> ExitCode {
        match serve(self.language) {
            Ok(Ending::Orderly) => ExitCode::SUCCESS,
            Ok(Ending::Abrupt) => ExitCode::from(1),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
            Err(error) => {
                // If that fails too, there is no one left to tell.
                let _ = writeln!(io::stderr(), "error: the connection to the editor failed: {error}");
                ExitCode::from(2)
            }
        }
    }
}

fn serve(language: Language<'_>) -> io::Result<Ending> {
    let mut client = Client::connect(capabilities());
    let mut session = Session::new(language, &client)?;
    loop {
        let event = client.next_event()?;
        if let Some(ending) = session.handle(&client, event)? {
            return Ok(ending);
        }
    }
}

impl<V> fmt::Debug for Server<'_, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Server").field(&self.language.parser).finish()
    }
}
