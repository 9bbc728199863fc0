//! Joins a logos lexer to the parsers that the build script generates.

use logos::Logos;

/// Tokens as lalrpop takes them.
pub fn triples<'a, T>(text: &'a str) -> impl Iterator<Item = Result<(usize, T, usize), ()>>
where
    T: Logos<'a, Source = str, Error = (), Extras = ()>,
{
    T::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)))
}

/// Defines the modules `tables`, `ascent` and `lelwel`, beside a language's `Token`.
macro_rules! generated_parsers {
    ($language:literal) => {
        #[allow(unused, clippy::all)]
        mod tables {
            include!(concat!(env!("OUT_DIR"), "/", $language, "/tables.rs"));
        }

        #[allow(unused, clippy::all)]
        mod ascent {
            include!(concat!(env!("OUT_DIR"), "/", $language, "/ascent.rs"));
        }

        #[allow(unused, clippy::all)]
        mod lelwel {
            use super::Token;

            include!(concat!(env!("OUT_DIR"), "/", $language, "/generated.rs"));

            impl<'a> ParserCallbacks<'a> for Parser<'a> {
                type Diagnostic = String;
                type Context = ();

                fn create_tokens(
                    _: &mut (),
                    text: &'a str,
                    errors: &mut Vec<String>,
                ) -> (Vec<Token>, Vec<Span>) {
                    let (mut tokens, mut spans) = (Vec::new(), Vec::new());
                    for (token, span) in <Token as logos::Logos>::lexer(text).spanned() {
                        tokens.push(token.unwrap_or_else(|()| {
                            errors.push(format!("{span:?}: no token"));
                            Token::Error
                        }));
                        spans.push(span);
                    }
                    (tokens, spans)
                }

                fn create_diagnostic(&self, span: Span, message: String) -> String {
                    format!("{span:?}: {message}")
                }
            }

            pub fn parse(text: &str) -> Result<Cst<'_>, Vec<String>> {
                let mut errors = Vec::new();
                let tree = Parser::new(text, &mut errors).parse(&mut errors);
                if errors.is_empty() { Ok(tree) } else { Err(errors) }
            }
        }
    };
}

pub(crate) use generated_parsers;
