//! Makes doctests of the Rust in the manual. The command's own tests run its grammars and transcripts.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../api.md")]
struct Api;

#[cfg(doctest)]
#[doc = include_str!("../../data.md")]
struct Data;

#[cfg(doctest)]
#[doc = include_str!("../../incremental.md")]
struct Incremental;

#[cfg(doctest)]
#[doc = include_str!("../../textbook.md")]
struct Textbook;

#[cfg(doctest)]
#[doc = include_str!("../../diagrams.md")]
struct Diagrams;

#[cfg(doctest)]
#[doc = include_str!("../../from-pest.md")]
#[doc = include_str!("../../from-lalrpop.md")]
struct FromPeers;

#[cfg(doctest)]
#[doc = include_str!("../../../earley-runtime/README.md")]
#[doc = include_str!("../../../earley-gen/README.md")]
#[doc = include_str!("../../../earley-gen/derive/README.md")]
#[doc = include_str!("../../../earley-gen/tools/README.md")]
#[doc = include_str!("../../../earley-gen/classic/README.md")]
#[doc = include_str!("../../../earley-gen/server/README.md")]
struct Packages;

#[cfg(doctest)]
#[doc = include_str!("../../imports.md")]
struct Imports;

#[cfg(doctest)]
#[doc = include_str!("../../language-tools.md")]
struct LanguageTools;

#[cfg(doctest)]
#[doc = include_str!("../../errors.md")]
struct Errors;

#[cfg(doctest)]
#[doc = include_str!("../../scanners.md")]
struct Scanners;

#[cfg(doctest)]
#[doc = include_str!("../../server.md")]
struct Server;

#[cfg(doctest)]
#[doc = include_str!("../../testing.md")]
#[doc = include_str!("../../../earley-gen/test/README.md")]
struct Testing;
