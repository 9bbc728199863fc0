//! The ASTs of broken texts.

use crate::{Json, Mistakes, Shapes, json, mistakes, shapes};
use earley_data_tests::assert_copies_are_equal;
use earley_runtime::Recovery;

#[test]
fn dropped_text_is_left_out_with_the_sound_nodes_in_it() {
    let recovered =
        Mistakes::parser().recovery(Recovery::Panic).recover("f(); g(h(), i()) j k; l(m());").unwrap();
    assert!(recovered.tree().to_string().contains(r#"(%error (call "g""#), "{}", recovered.tree());
    let program = mistakes::ast::Program::from(recovered.tree().root());
    let calls: Vec<_> =
        program.statements.iter().map(|it| it.call.as_ref().map(ToString::to_string)).collect();
    assert_eq!(calls, [Some("f()".to_owned()), None, Some("l(m())".to_owned())]);
}

#[test]
fn an_empty_node_has_the_span_of_its_view() {
    for text in ["  ", " f( ) ; "] {
        let tree = Mistakes::parse(text).unwrap();
        let program = mistakes::ast::Program::from(tree.root());
        assert_eq!((program.span(), program.rest.span()), (tree.root().span(), tree.root().rest().span()));
        assert!(
            program.rest.nothing.iter().map(|it| it.span()).eq(tree
                .root()
                .rest()
                .nothing()
                .map(|it| it.span()))
        );
    }
}

#[test]
fn an_inserted_token_is_missing_and_prints_as_some_text() {
    let value = json::ast::Value::from(Json::recover("{: [1 2}").unwrap().tree().root());
    let json::ast::Value::Object(object) = &value else { panic!("{value:?}") };
    assert!(object.members[0].name.is_missing());
    assert!(Json::parse(&value.to_string()).is_ok(), "{value}");
    assert_copies_are_equal(&value);
}

#[test]
fn any_slip_gives_an_ast_that_prints_a_sentence() {
    let words: Vec<&str> = "let mut a = - 1 ; { call f ( b = 2 , c ) let d ; } [ : 3 ] tag ( 4 , 5 , ) ( e ) nest < 6 < 7 8 > > \
        if 9 call g ( ) else call h ( ) end up 1 _ ; sum 1 + ( 2 ) ;"
        .split(' ')
        .collect();
    for (at, slip) in (0..words.len()).flat_map(|at| ["", "?", "call", ", ,", "} ]"].map(|slip| (at, slip))) {
        let text = [&words[..at], &[slip], &words[at + 1..]].concat().join(" ");
        for recovery in [Recovery::Local, Recovery::Panic] {
            let recovered = Shapes::parser().recovery(recovery).recover(&text).unwrap();
            let printed = shapes::ast::File::from(recovered.tree().root()).to_string();
            assert!(Shapes::parse(&printed).is_ok(), "{text}\n{printed}");
        }
    }
}
