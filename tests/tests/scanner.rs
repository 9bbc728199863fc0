//! The generated scanner cuts a text as the lexer's tables do, which the random grammars hold to the reference.

use earley_gen::Grammar;
use earley_runtime::Parser;
use earley_tests::random::Random;

/// Parses random texts of these pieces both ways. At least a tenth must be sentences, and a tenth not.
fn agrees(generated: Parser<'_>, stem: &str, pieces: &[&str]) {
    const TEXTS: usize = 5_000;
    let grammar = Grammar::load(format!("grammars/{stem}.earley")).unwrap();
    let (mut random, mut sentences) = (Random(0), 0);
    for _ in 0..TEXTS {
        let text: String = (0..1 + random.below(4)).map(|_| random.pick(pieces)).collect();
        let [got, wanted] = [generated, grammar.parser()].map(|parser| {
            parser.parse(&text).map(|tree| tree.to_string()).map_err(|error| error.to_string())
        });
        assert_eq!(got, wanted, "on {text:?}");
        sentences += usize::from(got.is_ok());
    }
    assert!((TEXTS / 10..TEXTS * 9 / 10).contains(&sentences), "{sentences}");
}

mod unreserved {
    earley_tests::on_each_engine! {
        "keywords";

        #[test]
        fn keywords_and_literals_are_cut_as_by_the_tables() {
            let pieces = [
                "a:in", "a:inn", "a:inner", "a:KISS", "a:kisſ", "a:\u{212a}iss", "a:If", "a:if", "a:für", "a:f", "a:#end",
                "!in", "!kIss", "!If", "!if", "1<", "1_0<<", "1_2_3<<=", "1<-", "1<->", "1→", "1_", "#end", "#é", "?#é",
                "in:x", "s", " ", " ", " \u{a0}", "\n",
            ];
            crate::agrees(Keywords::parser().untyped(), "keywords", &pieces);
        }

        #[test]
        fn a_long_token_that_keeps_going_back_fits_a_small_stack() {
            let text = "1_".repeat(500_000) + "1<";
            let thread = std::thread::Builder::new().stack_size(256 << 10);
            let tokens = thread.spawn(move || Keywords::parse(&text).unwrap().node().tokens().count());
            assert_eq!(tokens.unwrap().join().unwrap(), 2);
        }
    }
}

mod reserved {
    earley_tests::on_each_engine! {
        "reserved";

        #[test]
        fn keywords_and_names_are_cut_as_by_the_tables() {
            let pieces = [
                "in", "inn", "if", "kis", "!in", "!inner", "!KISS", "!kisſ", "!\u{212a}iss", "!If", "!für", "!f", "é", "s",
                "?<", "?<-", "?<->", " ", " ", "\n",
            ];
            crate::agrees(Reserved::parser().untyped(), "reserved", &pieces);
        }
    }
}

mod unclosed {
    earley_tests::on_each_engine! {
        "unclosed";

        #[test]
        fn an_unclosed_opener_that_cannot_come_here_hides_no_token() {
            assert_eq!(Unclosed::parse("bc[[").unwrap().to_string(), r#"(text "b" (x "c") "[" "[")"#);
            assert_eq!(Unclosed::parse("ac[[").unwrap_err().kind(), earley_runtime::ErrorKind::Unclosed);
        }
    }
}

mod modes {
    earley_tests::on_each_engine! {
        "modes";

        #[test]
        fn each_mode_cuts_as_the_tables_do() {
            let pieces = [
                "a/b/c;", "/b/;", "a / /b /;", "`a/{/}/} is`;", "`{`{1}`}`-2;", "1a;", "1 is not a;", "1is a;", "a", ";",
                "\n", "\n  ", "\n --> a\n", "\n /* */ ", "\n/**/-->", "\n--", "/*", "`",
            ];
            crate::agrees(Modes::parser().untyped(), "modes", &pieces);
        }

        #[test]
        fn a_long_way_back_is_left_to_the_tables() {
            let text = format!("a\n{}/*{}*/ - b;", " ".repeat(3000), "c".repeat(3000));
            assert_eq!(Modes::parse(&text).unwrap().node().tokens().count(), 4);
        }
    }
}

mod phrases {
    earley_tests::on_each_engine! {
        "phrases";

        #[test]
        fn backing_up_passes_no_longer_match() {
            let pieces = ["ab", " cd", " c1", " ", " ;", "<a b", "<a b c", "> ", " x", "1", "-"];
            crate::agrees(Phrases::parser().untyped(), "phrases", &pieces);
        }
    }
}
