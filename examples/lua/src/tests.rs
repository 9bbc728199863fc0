use crate::Lua;
use crate::outline::outline;
use earley_runtime::Child;

fn outline_of(text: &str) -> String {
    outline(text, Lua::parse(text).unwrap().root())
}

#[track_caller]
fn check(accepted: &[&str], rejected: &[&str]) {
    for text in accepted {
        assert_eq!(Lua::parse(text).err().map(|error| error.to_string()), None, "{text}");
    }
    for text in rejected {
        assert!(Lua::parse(text).is_err(), "{text}");
    }
}

/// The expression, with brackets around each operation.
fn bracketed(expression: &str) -> String {
    let text = format!("return {expression}");
    let tree = Lua::parse(&text).unwrap();
    tree.root().block().retstat().unwrap().explist().unwrap().fold(|child, parts| match child {
        Child::Token(token) => token.text().to_owned(),
        Child::Node(_) if parts.len() == 1 => parts.collect(),
        Child::Node(_) => format!("({})", parts.collect::<Vec<String>>().join(" ")),
    })
}

#[test]
fn the_test_file_passes() {
    earley_test::check(Lua::parser(), "src/lua.earley");
}

#[test]
fn every_way_to_name_a_function_is_in_the_outline() {
    let text = "function a.b:c(x, --[[why]] ...)\n  local function d() end\nend\r\n\
                local e <const>, f = 1, function(y,z) return function() end end\n\
                t[1].g = function() end\nreturn { h = function() end, ['i'] = function(...) end }";
    let expected = [
        "    1  a.b:c(x, ...)",
        "    2    local d()",
        "    4  local f(y, z)",
        "    4    <anonymous>()",
        "    5  t[1].g()",
        "    6  h()",
        "    6  ['i'](...)",
    ];
    assert_eq!(outline_of(text).lines().collect::<Vec<_>>(), expected);
}

#[test]
fn depth_is_no_limit() {
    let text = "return function() ".repeat(10_000) + &"end ".repeat(10_000);
    assert_eq!(outline_of(&text).lines().count(), 10_000);
}

#[test]
fn operators_bind_as_the_manual_says() {
    assert_eq!(
        bracketed("a or b and c < d | e ~ f & g << h .. i + j * -k ^ l"),
        "(a or (b and (c < (d | (e ~ (f & (g << (h .. (i + (j * (- (k ^ l))))))))))))"
    );
    assert_eq!(bracketed("a - b - c .. d .. e"), "(((a - b) - c) .. (d .. e))");
    assert_eq!(bracketed("2 ^ -3 ^ 4 // #t"), "((2 ^ (- (3 ^ 4))) // (# t))");
}

#[test]
fn a_bracket_continues_a_call() {
    let statements = |text| Lua::parse(text).unwrap().root().block().stat().count();
    assert_eq!(statements("a = b + c\n(print or io.write)('done')"), 1);
    assert_eq!(statements("f(a)(b)(c)(d)"), 1);
    assert_eq!(statements("a = 1\n(f)()"), 2);
}

#[test]
fn statements() {
    check(
        &[
            "",
            "goto a ::a:: ;;",
            "local a <close>, b <const> = f{}, g''",
            "for i = 1, 2, 3 do break end return;",
        ],
        &["a", "f() = 1", "(a) = 1", "return 1 f()", "a:b", "local end", "a = {,}", "function f(..., a) end"],
    );
}

#[test]
fn only_the_first_line_may_start_with_a_hash() {
    check(&["#!/usr/bin/lua\nreturn #t", "\u{feff}# anything"], &["f()\n#!/usr/bin/lua", "#a\n#b"]);
}

#[test]
fn long_brackets_close_at_their_own_level() {
    check(
        &["a = [==[ ]] ]=] ]==]", "--[=[\n]] a\n]=] f[[x]]", "--[= not long\nf()", "a = t[ [[k]] ]"],
        &["a = [=[ ]]", "--[[ open", "--[[ shut ]] a", "a = t[[[k]]]"],
    );
}

#[test]
fn numerals() {
    check(
        &["return 3, 3., .5, 3.1e-2, 1E+9, 0xfF, 0x.1, 0XA.p-2, 0x1P4"],
        &["return 1e", "return 0x", "return 0x1p", "return .", "return 1..2"],
    );
}

#[test]
fn escapes() {
    check(
        &[r#"f"\a\b\f\n\r\t\v\\\"\'\x7f\u{0007FFFFFFF}""#, "f'a\\\r\nb\\z \n\n c'", r"f'\9\26\25a'"],
        &[r"f'\q'", r"f'\x7'", r"f'\u{}'", r"f'\u{80000000}'", "f'a\nb'", "f'a\\\n\nb'", r"f'\'"],
    );
}

#[test]
fn a_decimal_escape_is_at_most_255() {
    for value in 0..1000 {
        for text in [format!("f'\\{value}'"), format!("f\"\\{value:03}9\"")] {
            assert_eq!(Lua::parse(&text).is_ok(), value <= 255, "{text}");
        }
    }
}

#[test]
fn an_operator_is_never_cut_in_two() {
    check(&["local a <const> = b >> 1 >= c", "return a.. .5"], &["local a <const>= 1", "return a...5"]);
}
