//! Writes a grammar's parser to a file. Prints the seconds that this took, and those that the checks take alone.

use earley_gen::Builder;
use std::{error::Error, hint::black_box, time::Instant};

fn main() -> Result<(), Box<dyn Error>> {
    let [grammar, output] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: generate GRAMMAR OUTPUT".into());
    };
    let builder = Builder::new(grammar);

    let start = Instant::now();
    std::fs::write(output, builder.generate()?.text)?;
    println!("generating\t{}", start.elapsed().as_secs_f64());

    // A grammar is searched for faults when its warnings are first asked for.
    let (grammar, start) = (builder.load()?, Instant::now());
    black_box(grammar.warnings());
    println!("checking\t{}", start.elapsed().as_secs_f64());
    Ok(())
}
