//! Prints the peak heap of parsers. Capacity that is never touched counts too.
//!
//! It is a program of its own, since counting allocations would slow the timed groups.

use common::{Result, corpus, generated};
use peakmem_alloc::{PeakMemAlloc, PeakMemAllocTrait};

#[global_allocator]
static HEAP: PeakMemAlloc<std::alloc::System> = PeakMemAlloc::system();

fn main() -> Result<()> {
    let input = std::env::args()
        .nth(1)
        .ok_or("usage: memory (toml | edits | MEGABYTES | FILE of the JSON corpus)")?;
    match input.as_str() {
        "toml" => toml(),
        "edits" => edits(),
        _ => json(&input),
    }
}

/// What a document of Lua holds after 1,000 edits and after 100,000. Each types a character or takes it out again.
fn edits() -> Result<()> {
    /// The heap tells only its peak. With this much on top of the document, the peak is at the end.
    const BALLAST: usize = 1 << 28;
    let texts = corpus::lua()?;
    let text = texts.iter().min_by_key(|text| text.len().abs_diff(40_000)).ok_or("there is no text")?;
    let places: Vec<usize> = text.char_indices().map(|(at, _)| at).collect();
    for count in [1_000, 100_000] {
        let (outcome, peak) = with_peak(|| {
            let (mut document, mut random) =
                (ours::lua_parser().document(text.clone())?, generated::Random(1));
            for turn in 0..count / 2 {
                let at = places[random.below(places.len())];
                document.edit(at..at, if turn % 10 == 0 { "(" } else { "q" })?;
                document.edit(at..at + 1, "")?;
            }
            Ok::<_, earley_runtime::Error>((document, Vec::<u8>::with_capacity(BALLAST)))
        });
        outcome.map_err(|error| error.to_string())?;
        println!("{count}\t{}", peak - BALLAST);
    }
    Ok(())
}

/// The peak and the size of the tree, in bytes.
fn toml() -> Result<()> {
    let (parser, text) = (ours::abnf::toml_parser()?, generated::toml(4 * generated::MB));
    let (tree, peak) = with_peak(|| parser.parse(&text));
    let tree = tree.map_err(|error| error.to_string())?;
    // A copy has no spare capacity.
    let (_, size) = with_peak(|| tree.clone());
    println!("peak\t{peak}\ntree\t{size}");
    Ok(())
}

/// Each parser's peak for each byte of input.
fn json(input: &str) -> Result<()> {
    let mut contenders = ours::json();
    let texts = [match input.parse::<usize>() {
        Ok(megabytes) => generated::large_json(megabytes * generated::MB),
        Err(_) => {
            contenders.extend(peers::json::contenders());
            corpus::json(input)?
        }
    }];
    for contender in contenders {
        (contender.count)(&texts[0])?;
        let ((), peak) = with_peak(|| (contender.run)(&texts));
        println!("{}\t{}", contender.name, peak as f64 / texts[0].len() as f64);
    }
    Ok(())
}

fn with_peak<T>(job: impl FnOnce() -> T) -> (T, usize) {
    HEAP.reset_peak_memory();
    (std::hint::black_box(job()), HEAP.get_peak_memory())
}
