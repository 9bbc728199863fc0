//! What our parsers and the peers share: the inputs, and the form in which they enter the race.

pub mod corpus;
pub mod generated;
pub mod programs;

use std::time::{Duration, Instant};

/// A failure is only ever printed.
pub type Result<T> = std::result::Result<T, String>;

type Run<'a> = Box<dyn Fn(&[String]) + 'a>;
type Count<'a> = Box<dyn Fn(&str) -> Result<u64> + 'a>;

/// One parser.
pub struct Contender<'a> {
    pub name: &'static str,
    /// The timed work: builds and drops the tree of each text.
    pub run: Run<'a>,
    /// A number read off a text's tree, on which all contenders must agree.
    pub count: Count<'a>,
}

impl Contender<'_> {
    /// Runs it in a loop, for a profiler, and prints the best time.
    pub fn repeat(&self, texts: &[String], rounds: u32) -> Result<()> {
        texts.iter().try_for_each(|text| (self.count)(text).map(drop))?;
        let mut best = Duration::MAX;
        for _ in 0..rounds {
            let start = Instant::now();
            (self.run)(texts);
            best = best.min(start.elapsed());
        }
        let speed = texts.iter().map(String::len).sum::<usize>() as f64 / best.as_secs_f64() / 1e6;
        println!("{}: {best:.2?}, {speed:.1} MB/s, best of {rounds}", self.name);
        Ok(())
    }
}

/// What a JavaScript text is read as.
#[derive(Clone, Copy, Debug)]
pub enum Goal {
    Script,
    Module,
}

/// A [`Contender`] from its name, an expression that parses, and one that counts in the tree.
///
/// It is a macro since each tree has its own type, which borrows from the text.
#[macro_export]
macro_rules! contender {
    ($name:expr, |$text:ident| $parse:expr, |$tree:ident| $count:expr) => {
        $crate::Contender {
            name: $name,
            run: Box::new(move |texts| {
                for $text in texts.iter().map(String::as_str) {
                    drop(std::hint::black_box($parse));
                }
            }),
            count: Box::new(move |$text| match $parse {
                Ok($tree) => Ok($count as u64),
                Err(error) => Err(format!("{error:?}")),
            }),
        }
    };
}

/// A hash of an expression's shape, which differs where precedence or associativity does. Brackets leave no mark.
pub mod shape {
    pub const LEAF: u64 = 1;

    pub fn unary(operand: u64) -> u64 {
        binary(operand, 0)
    }

    pub fn binary(left: u64, right: u64) -> u64 {
        (left.rotate_left(17) ^ right.wrapping_add(1)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }

    pub fn program(statements: impl IntoIterator<Item = u64>) -> u64 {
        statements.into_iter().fold(0, binary)
    }
}

/// Gives `run` the program's arguments. Its error is printed, and the exit code is then 2.
pub fn run_command(run: fn(&[String]) -> Result<()>) -> std::process::ExitCode {
    match run(&std::env::args().skip(1).collect::<Vec<_>>()) {
        Ok(()) => std::process::ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            std::process::ExitCode::from(2)
        }
    }
}
