//! Parsing with a user's scanner. `EARLEY_SEEDS=5000..90000` tries other random grammars.

mod context;
mod faults;
mod heredocs;
mod logged;
mod lookahead;
mod random;
mod tags;
mod typedefs;

use earley_runtime::Recovery;

const STRATEGIES: [Recovery; 3] = [Recovery::Local, Recovery::Panic, Recovery::Minimal];
