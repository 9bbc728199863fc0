//! Prints each JSON parser's peak heap for each byte of input. Capacity that is never touched counts too.
//!
//! It is a program of its own, since counting allocations would slow the timed groups.

use common::{Result, corpus, generated};
use peakmem_alloc::{PeakMemAlloc, PeakMemAllocTrait};

#[global_allocator]
static HEAP: PeakMemAlloc<std::alloc::System> = PeakMemAlloc::system();

fn main() -> Result<()> {
    let input = std::env::args().nth(1).ok_or("usage: memory (MEGABYTES | FILE of the JSON corpus)")?;
    let mut contenders = ours::json();
    let texts = [match input.parse::<usize>() {
        Ok(megabytes) => generated::large_json(megabytes * generated::MB),
        Err(_) => {
            contenders.extend(peers::json::contenders());
            corpus::json(&input)?
        }
    }];
    for contender in contenders {
        (contender.count)(&texts[0])?;
        HEAP.reset_peak_memory();
        (contender.run)(&texts);
        let peak = HEAP.get_peak_memory() as f64 / texts[0].len() as f64;
        println!("{}\t{peak}", contender.name);
    }
    Ok(())
}
