//! What hover and completion say of each word that starts with `%`.

/// Without their `%`.
pub const MEANINGS: [(&str, &str); 27] = [
    ("start", "Names the entry points. The default is the first rule that is no template."),
    ("token", "Gives a literal or a pattern a name."),
    ("word", "A named token for identifiers. Each literal that it matches is a keyword."),
    ("skip", "Text that may stand between tokens: everywhere, or only in the rules after `in`."),
    ("extern", "Tokens that come from a scanner, or from your own lexer."),
    ("scannerless", "Follows every token that matches, and not only the longest."),
    ("engine", "Demands an engine. With `ll1`, a conflict is an error."),
    ("prefer", "Settles ambiguity by the `longest` children, or by the alternative that comes `first`."),
    ("allow", "Silences a warning: everywhere, or in the rules and tokens after `in`."),
    ("display", "Says what errors call these rules and tokens."),
    ("flag", "Declares flags, which `x[+f]` turns on and guards test."),
    ("layout", "Defines tokens for line ends and indentation."),
    ("fragment", "Names a part of patterns, which use it as `(?&NAME)`."),
    ("import", "Brings in a file, by its path from the folder of this one."),
    ("override", "Replaces an imported rule or token everywhere."),
    ("empty", "The empty alternative."),
    ("error", "Stands for text that recovery gives up on."),
    ("report", "Makes this alternative a common mistake, with a message."),
    ("left", "The operators of this level group to the left."),
    ("right", "The operators of this level group to the right."),
    ("nonassoc", "The operators of this level cannot be chained."),
    ("space", "In a guard: skipped text follows the last token."),
    ("newline", "In a guard: the skipped text that follows holds a line end."),
    ("end", "In a guard: only skipped text is left."),
    ("at", "Adds to the level of the alternative with this name."),
    ("above", "Adds a level that is just tighter than that of the alternative with this name."),
    ("below", "Adds a level that is just looser than that of the alternative with this name."),
];

pub fn meaning(directive: &str) -> Option<&'static str> {
    MEANINGS.iter().find(|it| it.0 == directive).map(|it| it.1)
}

#[test]
fn each_directive_of_the_parser_has_a_meaning() {
    for name in earley_gen_core::notation::directives::NAMES {
        assert!(meaning(name).is_some(), "{name}");
    }
}
