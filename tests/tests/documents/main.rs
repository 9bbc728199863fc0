//! Documents. Their trees and errors are always those of a fresh `recover`.

mod generated;
mod languages;
mod random;
mod single;
