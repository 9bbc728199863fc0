//! Heredocs, in generated parsers: a state that only tokens change.

earley_tests::on_each_engine! {
    "heredocs";

    use crate::STRATEGIES;
    use earley_runtime::{Node, Place, Scanner, TokenKind};
    use heredocs::tokens::{BODY, OPENER};
    use std::{collections::VecDeque, ops::Range};

    /// The last lines of the bodies that are due.
    #[derive(Default)]
    struct Pending(VecDeque<String>);

    impl Scanner for Pending {
        type Saved = VecDeque<String>;

        fn scan(&self, place: &Place<'_>) -> Option<(TokenKind, Range<usize>)> {
            let (position, start) = (place.position(), place.start());
            if let Some(last) = self.0.front().filter(|_| place.accepts(BODY) && place.text()[..position].ends_with('\n')) {
                let length = place.text()[position - 1..].find(&format!("\n{last}\n"))? + last.len() + 1;
                return Some((BODY, position..position + length));
            }
            let length = place.text()[start..].strip_prefix("<<")?.bytes().take_while(u8::is_ascii_uppercase).count();
            Some((OPENER, start..start + 2 + length))
        }

        fn token(&mut self, kind: TokenKind, span: Range<usize>, text: &str) {
            match kind {
                OPENER => self.0.push_back(text[span][2..].into()),
                _ => drop(self.0.pop_front().unwrap()),
            }
        }

        fn save(&self) -> Self::Saved {
            self.0.clone()
        }

        fn restore(&mut self, saved: &Self::Saved) {
            self.0.clone_from(saved);
        }
    }

    fn bodies(root: Node<'_>) -> Vec<&str> {
        root.tokens().filter(|token| token.kind() == BODY).map(|token| token.text()).collect()
    }

    #[test]
    fn bodies_follow_their_line_and_keep_their_blanks() {
        let text = "cat <<A x <<B\n  one ?\nB\nA\n<<C\nB\nls\n";
        let tree = Heredocs::parser().parse_scanned(text, &mut Pending::default()).unwrap();
        assert_eq!(bodies(tree.node()), ["  one ?\nB\nA\n", "<<C\nB\n"]);
        assert_eq!(tree.root().command().len(), 2);
    }

    #[test]
    fn an_error_after_a_body_is_not_blamed_on_it() {
        for count in [1, 100] {
            let text = "cat <<A\n?\nA\n".repeat(count) + "ls !\n";
            let error = Heredocs::parser().parse_scanned(&text, &mut Pending::default()).unwrap_err();
            assert_eq!(&text[error.span()], "!");
        }
    }

    #[test]
    fn recovery_reads_the_bodies_around_an_error() {
        let text = "cat <<A ! x y\n?\nA\ncat <<B\n??\nB\nls ! a b c\ncat <<C\n???\nC\n".repeat(8);
        for strategy in STRATEGIES {
            let mut pending = Pending::default();
            let recovered = Heredocs::parser().recovery(strategy).recover_scanned(&text, &mut pending).unwrap();
            assert_eq!(recovered.errors().len(), 16, "{strategy:?}");
            assert_eq!(bodies(recovered.tree().node()), ["?\nA\n", "??\nB\n", "???\nC\n"].repeat(8));
            assert!(pending.0.is_empty());
        }
    }
}
