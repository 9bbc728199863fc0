//! The values of the fields of [`Parts`], some of which come from layers above the engine.

use crate::engine::{FirstReport, Parts, by_chart};
use crate::forest::Weigh;
use crate::lexer::{Closers, ContextCode, StandaloneCode};
use crate::lr::{Helpers, by_strides, read_lattice, settle, verify};
use crate::prefix::{GateStep, LatticeStep};
use crate::recovery::first_report;

impl Parts {
    pub const WEIGH: Weigh = Weigh::LINKED;
    pub const CLOSERS: &Closers = Closers::LINKED;
    pub const STANDALONE: &StandaloneCode = StandaloneCode::LINKED;
    pub const CONTEXT: &ContextCode = ContextCode::LINKED;
    pub const READER_GATES: GateStep = GateStep::LINKED;
    pub const REPORTS: FirstReport = first_report;
    pub const READER_LATTICE: LatticeStep = LatticeStep::LINKED;

    /// For a grammar that is loaded at run time.
    pub const ALL: Self = Self {
        automaton: Helpers {
            settle: Some(settle),
            verify: Some(verify),
            by_strides: Some(by_strides),
            read_lattice: Some(read_lattice),
        },
        by_chart: Some(by_chart),
        weigh: Some(Self::WEIGH),
        closers: Some(Self::CLOSERS),
        standalone: Some(Self::STANDALONE),
        context: Some(Self::CONTEXT),
        reader_gates: Some(Self::READER_GATES),
        reports: Some(Self::REPORTS),
        reader_lattice: Some(Self::READER_LATTICE),
    };
}
