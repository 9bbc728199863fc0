//! Writes a graph of states as Rust's loops and blocks, since Rust has no `goto`.
//!
//! The method is Ramsey's (Beyond Relooper, 2022). A graph that it cannot take, or that would nest too deep,
//! becomes a `match` on a state variable.

use super::number;
use proc_macro2::{Punct, Spacing, TokenStream};
use quote::{format_ident, quote};

/// Rustc, `syn` and the printer all recurse on nested blocks.
const MAX_NESTING: usize = 24;
/// This module recurses on each state of a chain.
const MAX_CHAIN: usize = 150;
const UNREACHED: usize = usize::MAX;

/// How a path through a state's code ends.
pub(super) enum Exit {
    To(usize),
    Return(TokenStream),
}

/// Gives the code of an exit. It must stand last in its block.
pub(super) type Leave<'a> = &'a mut dyn FnMut(Exit) -> TokenStream;

pub(super) trait Graph {
    /// For each state, one entry for each [`Exit::To`] in its code. The first state is 0.
    fn successors(&self) -> Vec<Vec<u32>>;

    fn code(&self, state: usize, leave: Leave<'_>) -> TokenStream;
}

/// The body of a function.
pub(super) fn write(graph: &dyn Graph) -> TokenStream {
    let successors = graph.successors();
    let order: Vec<usize> = reverse_postorder(&successors, 0).iter().map(|&it| it as usize).collect();
    match Structure::new(graph, &successors, &order) {
        Some(mut structure) => structure.tree(0, None),
        None => state_machine(graph, &order),
    }
}

fn state_machine(graph: &dyn Graph, order: &[usize]) -> TokenStream {
    let arms = order.iter().map(|&state| {
        let code = graph.code(state, &mut |exit| match exit {
            Exit::To(target) => {
                let target = number(target as u32);
                quote!(state = #target;)
            }
            Exit::Return(value) => quote!(return #value;),
        });
        let state = number(state as u32);
        quote!(#state => { #code })
    });
    quote! {
        let mut state = 0_u32;
        loop {
            match state {
                #(#arms)*
                _ => ::core::unreachable!(),
            }
        }
    }
}

/// The states that `start` leads to, in an order that only the edges that close a loop go against.
pub(super) fn reverse_postorder(successors: &[Vec<u32>], start: u32) -> Vec<u32> {
    let (mut order, mut seen, mut path) = (Vec::new(), vec![false; successors.len()], vec![(start, 0)]);
    seen[start as usize] = true;
    while let Some((state, next)) = path.pop() {
        match successors[state as usize].iter().nth_back(next) {
            None => order.push(state),
            Some(&target) => {
                path.push((state, next + 1));
                path.extend((!std::mem::replace(&mut seen[target as usize], true)).then_some((target, 0)));
            }
        }
    }
    order.reverse();
    order
}

struct Structure<'m> {
    graph: &'m dyn Graph,
    rank: Vec<usize>,
    starts_loop: Vec<bool>,
    /// Whether several forward edges lead to each state.
    is_join: Vec<bool>,
    /// The joins that each state immediately dominates, in order.
    joins_below: Vec<Vec<usize>>,
    is_continued: Vec<bool>,
    is_broken_to: Vec<bool>,
}

impl<'m> Structure<'m> {
    fn new(graph: &'m dyn Graph, successors: &[Vec<u32>], order: &[usize]) -> Option<Self> {
        let count = successors.len();
        let mut rank = vec![UNREACHED; count];
        order.iter().enumerate().for_each(|(index, &state)| rank[state] = index);
        let (mut dominator, mut starts_loop, mut is_join) =
            (vec![UNREACHED; count], vec![false; count], vec![false; count]);
        let common = |dominator: &[usize], mut one: usize, mut other: usize| {
            while one != other {
                let later = if rank[one] > rank[other] { &mut one } else { &mut other };
                *later = dominator[*later];
            }
            one
        };
        for &state in order {
            for target in successors[state].iter().map(|&target| target as usize) {
                if rank[target] <= rank[state] {
                    starts_loop[target] = true;
                    (common(&dominator, state, target) == target).then_some(())?;
                } else if dominator[target] == UNREACHED {
                    dominator[target] = state;
                } else {
                    dominator[target] = common(&dominator, state, dominator[target]);
                    is_join[target] = true;
                }
            }
        }

        let mut joins_below = vec![Vec::new(); count];
        for &state in order.iter().filter(|&&state| is_join[state]) {
            joins_below[dominator[state]].push(state);
        }
        let mut depths = vec![(0, 0); count];
        for &state in order {
            let (nesting, chain) = depths.get(dominator[state]).copied().unwrap_or((0, 0));
            let opened = usize::from(starts_loop[state])
                + usize::from(state != 0 && !is_join[state] && successors[dominator[state]].len() > 1);
            depths[state] = (nesting + opened, chain + 1);
            (nesting + opened + joins_below[state].len() <= MAX_NESTING && chain < MAX_CHAIN).then_some(())?;
            if joins_below[state].len() > 1 {
                depths[state].0 += joins_below[state].len();
            }
        }
        let (is_continued, is_broken_to) = (vec![false; count], vec![false; count]);
        Some(Self { graph, rank, starts_loop, is_join, joins_below, is_continued, is_broken_to })
    }

    /// `state` and all that it dominates. Running off the end of the code goes to `next`, or else ends the function.
    fn tree(&mut self, state: usize, next: Option<usize>) -> TokenStream {
        let joins = std::mem::take(&mut self.joins_below[state]);
        if !self.starts_loop[state] {
            return self.within(state, &joins, next);
        }
        let body = self.within(state, &joins, Some(state));
        let label = self.is_continued[state].then(|| label("again", state)).into_iter();
        quote!(#(#label:)* loop { #body })
    }

    fn within(&mut self, state: usize, joins: &[usize], next: Option<usize>) -> TokenStream {
        let Some((&last, earlier)) = joins.split_last() else {
            return self.graph.code(state, &mut |exit| match exit {
                Exit::To(target) => self.goto(state, target, next),
                Exit::Return(value) if next.is_none() => value,
                Exit::Return(value) => quote!(return #value;),
            });
        };
        let before = self.within(state, earlier, Some(last));
        let (label, after) = (label("join", last), self.tree(last, next));
        if self.is_broken_to[last] { quote!(#label: { #before } #after) } else { quote!(#before #after) }
    }

    fn goto(&mut self, from: usize, target: usize, next: Option<usize>) -> TokenStream {
        if next == Some(target) {
            TokenStream::new()
        } else if self.rank[target] <= self.rank[from] {
            self.is_continued[target] = true;
            let label = label("again", target);
            quote!(continue #label;)
        } else if self.is_join[target] {
            self.is_broken_to[target] = true;
            let label = label("join", target);
            quote!(break #label;)
        } else {
            self.tree(target, next)
        }
    }
}

fn label(purpose: &str, state: usize) -> TokenStream {
    let (tick, name) = (Punct::new('\'', Spacing::Joint), format_ident!("{purpose}_{state}"));
    quote!(#tick #name)
}
