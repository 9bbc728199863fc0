//! Neovim, set up by the very lines of the manual.

use crate::{example, folder, root};
use std::process::{Command, Stdio};
use std::{env, fs, path::Path};

/// What a user does, as Ex commands. Each wait ends as soon as its condition holds.
const STEPS: [&str; 7] = [
    "call wait(60000, {-> !empty(v:lua.vim.diagnostic.get(0))})",
    "call writefile(map(v:lua.vim.diagnostic.get(0), {_, it -> it.lnum .. ':' .. it.col .. ' ' .. it.message}), 'seen')",
    "call cursor(2, 13) | lua vim.lsp.buf.code_action({ apply = true })",
    "call wait(60000, {-> empty(v:lua.vim.diagnostic.get(0))})",
    "call wait(60000, {-> !empty(v:lua.vim.lsp.semantic_tokens.get_at_pos(0, 1, 0))})",
    "call writefile([getline(2), len(v:lua.vim.diagnostic.get(0)), v:lua.vim.lsp.semantic_tokens.get_at_pos(0, 1, 0)[0].type], 'seen', 'a')",
    "qall!",
];

/// The same in a grammar: a fix, a rename, and formatting.
const GRAMMAR_STEPS: [&str; 8] = [
    "call wait(60000, {-> !empty(v:lua.vim.diagnostic.get(0))})",
    "call writefile(map(v:lua.vim.diagnostic.get(0), {_, it -> it.lnum .. ':' .. it.col .. ' ' .. it.code}), 'seen')",
    "call cursor(2, 16) | lua vim.lsp.buf.code_action({ apply = true, filter = function(it) return it.title:find('Change') end })",
    "call wait(60000, {-> empty(v:lua.vim.diagnostic.get(0))})",
    "call cursor(2, 16) | lua vim.lsp.buf.rename('item')",
    "call wait(60000, {-> getline(2) =~ 'item'}) | lua vim.lsp.buf.format({ timeout_ms = 60000 })",
    "wall | call writefile([getline(2)] + readfile('b.earley'), 'seen', 'a')",
    "qall!",
];

/// The first block of code in this language.
pub fn block_in_manual(page: &str, language: &str) -> String {
    let page = fs::read_to_string(root().join("docs").join(page)).unwrap();
    page.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0.to_owned()
}

/// The steps must write the `expected` lines to the file `seen`.
fn run(folder: &Path, file: &str, steps: &[&str], expected: &[&str]) {
    let programs = Path::new(env!("CARGO_BIN_EXE_earley")).parent().unwrap().to_owned();
    let path = env::join_paths([programs].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap())));

    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", file]);
    neovim.args(steps.iter().flat_map(|step| ["-c", step]));
    neovim.envs(["CONFIG", "DATA", "STATE", "CACHE"].map(|kind| (format!("XDG_{kind}_HOME"), folder)));
    let output = neovim.env("PATH", path.unwrap()).current_dir(folder).stdin(Stdio::null()).output();
    let messages = String::from_utf8(output.expect("`nvim` runs").stderr).unwrap();

    let seen = fs::read_to_string(folder.join("seen")).unwrap_or_default();
    assert_eq!(seen.lines().collect::<Vec<_>>(), expected, "{messages}");
}

#[test]
#[ignore = "needs `nvim`, of version 0.11 or later"]
fn neovim_shows_an_error_and_applies_its_fix() {
    let lines = block_in_manual("server.md", "lua")
        .replace("/path/to/calc.earley", example("calc").to_str().unwrap());
    let folder = folder("neovim", &[("init.lua", &lines), ("a.calc", "let x𝐚 = 1;\nprint (x𝐚;\n")]);
    let expected = ["1:12 expected \")\" or an operator, found \";\"", "print (x𝐚);", "0", "keyword"];
    run(&folder, "a.calc", &STEPS, &expected);
}

#[test]
#[ignore = "needs `nvim`, of version 0.11 or later"]
fn neovim_mends_renames_and_formats_a_grammar() {
    let files = [
        ("init.lua", &*block_in_manual("lsp.md", "lua")),
        ("Cargo.toml", ""),
        ("a.earley", "%import \"b.earley\";\ns   = \"𝐚\" valeu;\n"),
        ("b.earley", "%start s;\nvalue = \"v\";\n"),
    ];
    let expected = ["1:13 undefined", "s = \"𝐚\" item;", "%start s;", "item = \"v\";"];
    run(&folder("neovim-grammar", &files), "a.earley", &GRAMMAR_STEPS, &expected);
}
