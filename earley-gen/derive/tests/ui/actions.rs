use earley_runtime::Leaf;
use std::ops::Range;

#[derive(earley_derive::Parser)]
#[grammar = "changed.earley"]
#[earley(actions)]
struct Setting;

struct Count;

impl setting::actions::Actions<'_> for Count {
    type Error = ();
    type Setting = u32;
    type Value = u32;

    fn setting(&mut self, _: Leaf<'_>, value: u32, _: Range<usize>) -> Result<u32, ()> {
        Ok(value)
    }

    fn value_word(&mut self, _: Leaf<'_>, _: Range<usize>) -> Result<u32, ()> {
        Ok(1)
    }
}

fn not_asked_for(_: setting::ast::Value) {}

fn main() {}
