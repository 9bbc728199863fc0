//! What REx adds to W3C EBNF.

use crate::{Both, NONE, diagnostics, load};
use earley_gen::Builder;

fn rex(rules: &str, tokens: &str) -> Both {
    let text = format!("{rules}\n<?TOKENS?>\n{tokens}");
    assert_eq!(diagnostics("g.ebnf", &*text), NONE, "{text}");
    load("g.ebnf", &text)
}

/// The tree without its quotes. The conversion must cut the text alike.
#[track_caller]
fn tree(grammar: &Both, text: &str) -> String {
    let tree = grammar.tree(text);
    assert_eq!(tree, grammar.converted.parser().parse(text).unwrap().to_string(), "{}", grammar.text);
    tree.replace('"', "")
}

#[test]
fn the_end_of_the_text_may_stand_anywhere_in_a_token() {
    rex("s ::= 'a' EOF 'b'?", "EOF ::= $").check(&["a"], &["ab"]);
    rex("s ::= 'a' EOF", "EOF ::= #x0").check(&["a"], &["aa"]);
    let lines = rex("s ::= LINE+ '!'?", "LINE ::= [a-z]+ (';' | $)");
    assert_eq!(tree(&lines, "ab;c"), "(s ab; c)");
    lines.check(&["a;!"], &["a!"]);
    rex("s ::= T 'x'?", "T ::= ('a' $ | 'b' $ $ | 'c')+ - ('c' 'b' $)")
        .check(&["cca", "ccb", "cx"], &["cb", "ax", "ac"]);
}

#[test]
fn there_are_the_characters_of_xml_or_of_the_dot() {
    rex("s ::= T+", "T ::= '~' . | '!' [^a] | #x1").check(&["~😀~\u{1}!\u{1}"], &["~\u{2}", "!\u{2}", "!a"]);
    rex("s ::= T+ 'x'", "T ::= '~' .\n. ::= Low\nLow ::= [a-c]").check(&["~a~x~~x"], &["~dx"]);
    load("g.ebnf", "s ::= [^a]").check(&["\u{2}"], &["a"]);
}

#[test]
fn a_lookahead_must_follow_its_alternative() {
    let grammar = rex("s ::= (A | B) [!?]", "A ::= 'a'+ &'!' | 'b' & '?'\nB ::= 'c' A");
    grammar.check(&["aa!", "b?", "ca?"], &["aa?", "b!"]);
    let choice =
        rex("s ::= b | c\nb ::= AHEAD 'a'+ END\nc ::= 'a'+ 'c'", "AHEAD ::= & ('a'* 'b')\nEND ::= [b-c]");
    assert_eq!([tree(&choice, "aab"), tree(&choice, "aac")], ["(s (b a a b))", "(s (c a a c))"]);
}

#[test]
fn a_token_stops_short_of_its_lookahead() {
    let grammar = rex("s ::= ('<[' TEXT ']]>')+", "TEXT ::= .* - (.* ']]>' .*) & ']]'");
    for content in ["a", "]", "a]]", "a]]]]]", "]a]]b>]", "]>"] {
        assert_eq!(tree(&grammar, &format!("<[{content}]]><[]]>")), format!("(s <[ {content} ]]> <[ ]]>)"));
    }
    grammar.check(&[], &["<[a]>", "<[a]]>]]>"]);
}

#[test]
fn many_keywords_go_with_tokens_of_free_text() {
    let keywords: Vec<String> = (0..200).map(|index| format!("'k{index}'")).collect();
    let closers = ["ab", "cd", "ef", "gh", "ij", "lm"];
    let quotes = closers.map(|closer| format!("'<{closer}' T{closer} '{closer}'")).join(" | ");
    let tokens = closers.map(|closer| format!("T{closer} ::= .+ - (.* '{closer}' .*) & '{}'", &closer[..1]));
    let text = format!("s ::= {} | {quotes}\n<?TOKENS?>\n{}", keywords.join(" | "), tokens.join("\n"));
    let grammar = Builder::from_text("g.ebnf", text).load().unwrap();
    assert_eq!(grammar.parser().parse("<cdk1cd").unwrap().to_string(), r#"(s "<cd" "k1" "cd")"#);
}

#[test]
fn a_lazy_token_takes_its_shortest_match() {
    assert_eq!(tree(&rex("s ::= C+", "C? ::= '/*' .* '*/'"), "/*a*//***/"), "(s /*a*/ /***/)");
    assert_eq!(tree(&rex("s ::= (T ';')+", "T? ::= .+ & ';'"), "ab;c;"), "(s ab ; c ;)");
}

#[test]
fn a_delimiter_must_follow_its_tokens() {
    let tokens = "N ::= [0-9]+\nS ::= ' '+ /* ws: definition */\nBreak ::= [^a-z0-9] | $\nBreak \\\\ 'div' N";
    rex("s ::= N ('div' N | 'mod' N)*", tokens)
        .check(&["1 div 2", "1 mod2"], &["1div 2", "1 div2", "1mod 2"]);
    let tagged = rex(
        "s ::= a | b\na ::= '<'^A [xy]\nb ::= '<'^B [xy] | '<' '='",
        "X ::= 'x'\nY ::= 'y'\nX \\\\ '<'^A\nY \\\\ '<'^B",
    );
    assert_eq!(
        ["<x", "<y", "<="].map(|text| tree(&tagged, text)),
        ["(s (a < x))", "(s (b < y))", "(s (b < =))"]
    );
}

#[test]
fn a_preference_settles_a_tie() {
    let rules = "s ::= a | b | c\na ::= A\nb ::= B\nc ::= 'x'";
    for (preferences, winner) in
        [("", "c"), ("A >> 'x' B", "a"), ("'x' << B\nA << B", "b"), ("A << 'x'\nB >> 'x'", "b")]
    {
        let grammar = load("g.ebnf", &format!("{rules}\n<?TOKENS?>\nA ::= [xa]\nB ::= [xb]\n{preferences}"));
        assert_eq!(tree(&grammar, "x"), format!("(s ({winner} x))"), "{preferences}");
    }
}

#[test]
fn a_token_may_have_the_name_of_a_rule() {
    let grammar =
        rex("s ::= Name+\nName ::= Name^Token | 'if'", "Name ::= [a-z] Name?\nS ::= ' ' /*ws:definition*/");
    assert_eq!(tree(&grammar, "if iffy"), "(s (Name if) (Name iffy))");
}

#[test]
fn equivalent_characters_count_as_the_same() {
    let grammar = rex("s ::= 'if' NAME", "NAME ::= [^x] - 'Y'\n[A-Z] == [a-z]\n'!' == 'i'");
    grammar.check(&["IFa", "!fQ"], &["ifX", "ify"]);
}

#[test]
fn an_ordered_choice_prefers_the_earlier() {
    assert_eq!(tree(&rex("s ::= a 'y'?\na ::= 'x' ( / 'y')", ""), "xy"), "(s (a x) y)");
    assert_eq!(tree(&rex("s ::= a 'y'?\na ::= 'x' ('y' / )", ""), "xy"), "(s (a x y))");
}

#[test]
fn white_space_may_be_a_rule_with_comments_that_nest() {
    let rules = "blank ::= (S^WS | Comment)* /* ws: definition */\ns ::= 'a' t\nt ::= 'b' S 'c' /* ws: explicit */\n\
                 Comment ::= '(:' (Text | Comment)* ':)'";
    let tokens = "S ::= ' '+\nText ::= .+ - (.* ('(:' | ':)') .*) & ('(:' | ':)')";
    rex(rules, tokens).check(&[" a(: x (: y :) :)b c "], &["a(: (: :)b c", "ab(::) c", "abc"]);
    rex("s ::= 'a' /* ws: definition */", "").check(&["a", "aa"], &["b"]);
    let only_letters = format!("{rules}\n<?TOKENS?>\nS ::= ' '+\nText ::= [a-z]+");
    assert_eq!(diagnostics("g.ebnf", only_letters), ["warning unsupported 4:13"]);
}

#[test]
fn the_start_is_the_rule_that_no_other_uses() {
    let text = "<?java class P { ?>\nitem ::= 'x' <?java f(\"'\"); ?> item?\nlist ::= '[' item ']'";
    rex(text, "<?ENCORE?> <?java } ?>").check(&["[xx]"], &["x"]);
    let builder = Builder::from_text("g.ebnf", "s ::= T\n<?TOKENS?>\nT ::= 'a'+ & 'b' | 'c' $").start("T");
    Both::new(builder).check(&["aa", "c"], &["b"]);
}

#[test]
fn mistakes_have_their_places() {
    for (text, wanted) in [
        ("a ::= 'x' .\nb ::= 'y'", "syntax 1:11"),
        ("a ::= 'x' & 'y'", "syntax 1:11"),
        ("a ::= 'x' | 'y' / 'z'", "syntax 1:17"),
        ("a ::= 'x'\n'x' << 'y'", "syntax 2:1"),
        ("a ::= 'x' <?java", "syntax 1:11"),
        ("a ::= 'x' b^Token\nb ::= 'y'", "undefined 1:11"),
        ("a ::= T <?TOKENS?> T ::= 'x' / 'y'", "syntax 1:30"),
        ("a ::= T <?TOKENS?> T ::= 'x' T << U", "undefined 1:35"),
        ("a ::= T <?TOKENS?> T ::= 'x' D \\\\ T", "undefined 1:30"),
        ("a ::= T <?TOKENS?> T ::= 'x' T >> a", "undefined 1:35"),
        ("a ::= T <?TOKENS?> T ::= 'x' [a-c] == [x-y]", "syntax 1:30"),
        ("a ::= T <?TOKENS?> T ::= . . ::= 'xy'", "syntax 1:28"),
        ("a ::= T <?TOKENS?> T ::= 'x'+ & 'x'+", "limit 1:20"),
        ("a ::= T <?TOKENS?> T ::= 'x' T ::= 'y'", "duplicate 1:30"),
    ] {
        assert_eq!(diagnostics("g.ebnf", text), [format!("error {wanted}")], "{text}");
    }
}
