//! The types of an AST. Their patterns and annotations are as much the test as the assertions are.

use crate::{Calc, Prelude, Shapes, calc, json, json_ast, prelude, shapes, shapes_ast};
use earley_data_tests::{assert_copies_are_equal, hash};
use earley_runtime::ast::Token;
use shapes::ast::{Atom, Item};

#[test]
fn an_ast_owns_its_data() {
    fn owned<T: Send + Sync + 'static>(value: T) -> T {
        value
    }
    let value = owned(json_ast(&String::from(
        r#"{"a": [1, true], "a name that is too long to be stored in place": null}"#,
    )));
    let json::ast::Value::Object(object) = &value else { panic!("{value:?}") };
    let names: Vec<&str> = object.members.iter().map(|member| member.name.text()).collect();
    assert_eq!(names, [r#""a""#, r#""a name that is too long to be stored in place""#]);
    assert_eq!(
        (&object.members[0].span, object.members[0].value.span(), object.members[0].name.span()),
        (&(1..15), 6..15, 1..4)
    );
}

#[test]
fn equality_and_hashing_ignore_places_and_nothing_else() {
    assert_eq!(json_ast("[1,2]"), json_ast(" [1, 2]"));
    assert_eq!(hash(&json_ast("[1,2]")), hash(&json_ast(" [1, 2]")));
    let texts = [
        "[1,2]", "[12]", "[[1],2]", "[[1,2]]", "[1,[2]]", "true", "false", "null", "[]", "{}", r#""1""#, "1",
    ];
    for (index, one) in texts.iter().enumerate() {
        assert!(texts[..index].iter().all(|other| json_ast(one) != json_ast(other)), "{one}");
    }
}

#[test]
fn debug_shows_what_a_derive_would_less_the_spans() {
    let value = json_ast(r#"{"a": [true, null, []]}"#);
    let array = "Array(ValueArray { elements: [Boolean(True), Null, Array(ValueArray { elements: [] })] })";
    assert_eq!(
        format!("{value:?}"),
        format!(r#"Object(ValueObject {{ members: [Member {{ name: "\"a\"", value: {array} }}] }})"#)
    );
    let lines = [
        "Array(",
        "    ValueArray {",
        "        elements: [",
        "            Null,",
        "        ],",
        "    },",
        ")",
    ];
    assert_eq!(format!("{:#?}", json_ast("[null]")), lines.join("\n"));
}

#[test]
fn a_literal_has_a_field_only_where_nothing_else_implies_it() {
    let file = shapes_ast("let mut a = nil; let b; tag (1, 2,) (c, d) down 1 _;");
    let [Item::Binding(a), Item::Binding(b), Item::Tagged(tagged), Item::Choice(choice)] = &file.items[..]
    else {
        panic!("{file:?}")
    };
    let shapes::ast::Binding { r#mut: Some(_), name: _, value: Some(Atom::Nil(nil)), span: _ } = a else {
        panic!("{a:?}")
    };
    assert_eq!((nil, &b.r#mut, &b.value), (&(12..15), &None, &None));
    let shapes::ast::ListAtom { atom: _, trailing_comma, span: _ } = &tagged.list_atom;
    assert_eq!(
        (trailing_comma.as_ref().map(Token::span), &tagged.list_name.trailing_comma),
        (Some(33..34), &None)
    );
    assert_eq!(choice.kind, shapes::ast::ChoiceKind::Down);
    assert!(matches!(
        choice.values[..],
        [shapes::ast::ChoiceValues::Number(_), shapes::ast::ChoiceValues::Underscore(_)]
    ));
}

#[test]
fn a_node_lists_its_order_only_where_counts_do_not_tell_it() {
    use shapes::ast::MixedChild::{Binding, Call};
    let file = shapes_ast("{ call f() let a; call g() } if 1 call f() elif 2 call g() else call h() end");
    let [Item::Mixed(mixed), Item::Branch(shapes::ast::Branch { atom, call, span: _ })] = &file.items[..]
    else {
        panic!("{file:?}")
    };
    assert_eq!((&mixed.order[..], atom.len(), call.len()), (&[Call, Binding, Call][..], 2, 3));
    assert_ne!(shapes_ast("[1:]"), shapes_ast("[:1]"));
}

#[test]
fn only_a_cycle_has_boxes() {
    let file = shapes_ast("sum 1 + -2;");
    let [Item::SumItem(item)] = &file.items[..] else { panic!("{file:?}") };
    let (sum, atom): (&Option<Box<shapes::ast::Sum>>, &Atom) = (&item.sum.sum, &item.sum.atom);
    let Atom::Minus(minus) = atom else { panic!("{atom:?}") };
    let operand: &Atom = Box::as_ref(&minus.atom);
    assert_eq!((sum.as_ref().unwrap().to_string(), operand.to_string()), ("1".to_owned(), "2".to_owned()));
}

#[test]
fn views_give_operators_as_enums() {
    let tree = Calc::parse("print 1 - 2;").unwrap();
    let Some(calc::Statement::Print(print)) = tree.root().statement().next() else { panic!("{tree}") };
    let Some(calc::Expr::Sum(sum)) = print.values().next() else { panic!("{tree}") };
    assert_eq!((sum.op_kind(), sum.op_kind().text(), sum.op().span()), (calc::ExprSumOp::Minus, "-", 8..9));

    let tree = Shapes::parse("chain 1 <= 2 < 3;").unwrap();
    let chain: shapes::Chain<'_> = tree.root().items().find_map(earley_runtime::View::cast).unwrap();
    assert!(chain.ops_kind().eq([shapes::ChainOps::LessEquals, shapes::ChainOps::Less]));
}

#[test]
fn rules_may_have_the_names_of_what_generated_code_uses() {
    let text = "option option . . box box . . vec [vec []] string 'a' self self . . range 1 2 3 4 5 6 y token x . \
        take box . error z visitor visit stacks from span default none result found language children";
    let all = prelude::ast::All::from(Prelude::parse(text).unwrap().root());
    let options: &Vec<prelude::ast::Option> = &all.option;
    assert!(options[0].option.is_some() && all.r#box[0].r#box.is_some() && all.self_[0].self_.is_some());
    assert_eq!(
        (all.range[0].span.text(), all.range[0].span_2.len(), all.range[0].order.text()),
        ("1", 29, "2")
    );
    assert_eq!(prelude::ast::All::from(Prelude::parse(&all.to_string()).unwrap().root()), all);
    assert_copies_are_equal(&all);
    assert_copies_are_equal(&prelude::ast::Endless::default());
}

#[test]
fn a_shallow_ast_is_one_section_of_plain_json() {
    let json = r#"[{"Array":{"elements":[{"Number":{"text":"1","span":[1,2]}},{"Boolean":["True",[3,7]]}],"span":[0,8]}}]"#;
    assert_eq!(serde_json::to_string(&json_ast("[1,true]")).unwrap(), json);

    let read = |json| serde_json::from_str::<json::ast::Value>(json).map_err(|error| error.to_string());
    assert_eq!(
        read(r#"[{"Array": {"more": 0, "elements": [{"Number": {"text": "1"}}]}}]"#),
        Ok(json_ast("[1]"))
    );
    for (json, message) in [
        ("[]", "a section is missing"),
        (r#"[{"Array": {}}]"#, "missing field `elements`"),
        (r#"[{"Array": {"elements": [], "elements": []}}]"#, "duplicate field `elements`"),
        (r#"[{"Array": {"elements": null}}]"#, "expected a list"),
        (r#"[{"List": {}}]"#, "`Value` has no such variant"),
        (r#"[{"Number": {"text": "1", "span": [0, 5000000000]}}]"#, "expected u32"),
    ] {
        assert!(read(json).is_err_and(|error| error.contains(message)), "{json}: {:?}", read(json));
    }
}
