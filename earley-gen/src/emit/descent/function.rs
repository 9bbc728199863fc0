//! The function of one rule.

use super::Shared;
use crate::analysis::{Arm, Finish, Labelling, Point, Routine, Step};
use crate::emit::flow::{self, Exit, Graph, Leave};
use crate::emit::{docs, number};
use crate::grammar::{Id, NO_LABEL};
use crate::sets::Set;
use proc_macro2::TokenStream;
use quote::quote;

/// A function with this many arms takes about as much stack again as a small one.
const ARMS_PER_DEPTH: u32 = 8;

/// What a point of decision does on a token that none of its arms takes.
#[derive(Clone, Copy)]
enum Otherwise<'a> {
    Fail,
    Finish(&'a Finish),
    Return,
    /// A later point has all the other arms, as after an optional item.
    Goto(usize),
}

pub(super) struct Function<'a> {
    shared: &'a Shared<'a>,
    routine: &'a Routine,
    points: Vec<(Vec<&'a Arm>, Otherwise<'a>)>,
}

impl<'a> Function<'a> {
    pub fn new(shared: &'a Shared<'a>, routine: &'a Routine) -> Self {
        let mut points = Vec::new();
        for (index, point) in routine.points.iter().enumerate() {
            let is_part = |other: &Point| {
                other.arms.len() < point.arms.len()
                    && other.finish == point.finish
                    && other.exits.is_empty()
                    && (other.finish.is_some() || !other.arms.is_empty())
                    && other.arms.iter().all(|arm| point.arms.contains(arm))
            };
            let later = point.arms.iter().filter(|arm| is_part(&routine.points[arm.target]));
            let mut arms: Vec<&Arm> = point.arms.iter().collect();
            let otherwise = match later.max_by_key(|arm| routine.points[arm.target].arms.len()) {
                _ if routine.again == Some(index) => Otherwise::Return,
                Some(&Arm { target, .. }) => {
                    arms.retain(|arm| !routine.points[target].arms.contains(arm));
                    Otherwise::Goto(target)
                }
                None => point.finish.as_ref().map_or(Otherwise::Fail, Otherwise::Finish),
            };
            points.push((arms, otherwise));
        }
        Self { shared, routine, points }
    }

    /// How many children the routine holds at once.
    fn slots(&self) -> usize {
        let mut slots = 0;
        for Point { arms, exits, finish } in &self.routine.points {
            arms.iter().for_each(|arm| slots = slots.max(arm.released.len()));
            exits.iter().for_each(|(_, finish)| slots = slots.max(finish.released.len()));
            slots = slots.max(finish.as_ref().map_or(0, |finish| finish.released.len()));
        }
        slots
    }

    pub fn item(&self) -> TokenStream {
        let (shared, id) = (self.shared, self.routine.rule);
        let name = &shared.names[id.index()];
        let bound = shared.is_bounded[id.index()].then(|| quote!(, bound: u32));
        let weight =
            number(1 + self.points.iter().map(|(arms, _)| arms.len() as u32).sum::<u32>() / ARMS_PER_DEPTH);
        let deeper = shared.counts_depth[id.index()].then(|| quote!(let depth = p.deeper(depth, #weight)?;));
        // Rules that take no token can make any number of nodes at one place.
        let first = &self.routine.points[0];
        let can_be_empty = first.finish.is_some() || !first.exits.is_empty();
        let room = can_be_empty.then(|| quote! { if p.is_full() { return None; } });
        let mark = (!shared.written(id).is_inlined).then(|| quote!(let mark = p.mark();));
        let slots = self.slots() as u32;
        let held = (slots > 0).then(|| number(slots)).map(|slots| quote!(let mut held = [0; #slots];));
        let docs = docs::with_source(&[], &shared.emitter.rule_text(shared.descent.plan.written[id.index()]));
        let body = flow::write(self);
        quote! {
            #docs
            fn #name(p: &mut Descent<'_>, depth: u32 #bound) -> Step {
                #deeper
                #room
                #mark
                #held
                #body
            }
        }
    }

    fn arm(&self, arm: &Arm, leave: Leave<'_>) -> TokenStream {
        let known = match arm.labelling {
            Labelling::Known(label) => label,
            Labelling::Held(_) => NO_LABEL,
        };
        let (mut code, label) = (self.shared.release(&arm.released), self.shared.emitter.ids.label(known));
        match arm.step {
            Step::Shift { allowed, .. } => {
                let allowed = self.shared.reader(allowed);
                code.extend(quote!(take(p, #label, #allowed);));
            }
            Step::Call { rule, bound, forbidden } => {
                code.extend(self.shared.call(rule, bound));
                code.extend((known != NO_LABEL).then(|| quote!(p.label_last(#label);)));
                let chained = (forbidden != Set::EMPTY).then(|| self.shared.pattern(forbidden));
                code.extend(chained.map(|operators| quote!(if let #operators = p.token() { return None; })));
            }
        }
        if let Labelling::Held(slot) = arm.labelling {
            let slot = number(slot as u32);
            code.extend(quote!(held[#slot] = p.mark();));
        }
        code.extend(leave(Exit::To(arm.target)));
        code
    }

    fn otherwise(&self, otherwise: Otherwise<'_>, leave: Leave<'_>) -> TokenStream {
        match otherwise {
            Otherwise::Fail => leave(Exit::Return(quote!(None))),
            Otherwise::Return => leave(Exit::Return(quote!(Some(())))),
            Otherwise::Goto(point) => leave(Exit::To(point)),
            Otherwise::Finish(finish) => {
                let release = self.shared.release(&finish.released);
                let alternative = self.shared.emitter.ids.alternative(finish.alternative);
                let close = (!self.shared.written(self.routine.rule).is_inlined)
                    .then(|| quote!(p.close(mark, #alternative);));
                let onward = leave(self.routine.again.map_or(Exit::Return(quote!(Some(()))), Exit::To));
                quote!(#release #close #onward)
            }
        }
    }
}

impl Graph for Function<'_> {
    fn successors(&self) -> Vec<Vec<u32>> {
        let again = self.routine.again.map(|point| point as u32);
        let mut successors = vec![Vec::new(); self.points.len()];
        for (point, (arms, otherwise)) in self.points.iter().enumerate() {
            let targets = &mut successors[point];
            arms.iter().for_each(|arm| targets.push(arm.target as u32));
            self.routine.points[point].exits.iter().for_each(|_| targets.extend(again));
            match *otherwise {
                Otherwise::Goto(target) => targets.push(target as u32),
                Otherwise::Finish(_) => targets.extend(again),
                Otherwise::Fail | Otherwise::Return => {}
            }
        }
        successors
    }

    fn code(&self, point: usize, leave: Leave<'_>) -> TokenStream {
        let ((arms, otherwise), exits) = (&self.points[point], &self.routine.points[point].exits);
        match (&arms[..], otherwise) {
            ([], _) if exits.is_empty() => self.otherwise(*otherwise, leave),
            ([only], Otherwise::Fail) if exits.is_empty() => {
                // A rule checks its own first token.
                let is_checked = only.is_gated || matches!(only.step, Step::Shift { .. });
                let (check, code) =
                    (is_checked.then(|| self.shared.expect(only.tokens)).into_iter(), self.arm(only, leave));
                quote!(#(#check?;)* #code)
            }
            _ => {
                let holds_first = self.routine.again == Some(point) && self.routine.holds_first_child;
                let hold = holds_first.then(|| quote!(held[0] = p.mark();));
                let mut cases = TokenStream::new();
                for arm in arms {
                    let level = arm.level.filter(|_| self.shared.is_bounded[self.routine.rule.index()]);
                    let guard = level.map(number).map(|level| quote!(if #level < bound));
                    let (pattern, code) = (self.shared.pattern(arm.tokens), self.arm(arm, leave));
                    cases.extend(quote!(#pattern #guard => { #code }));
                }
                for (tokens, finish) in exits {
                    let (pattern, code) =
                        (self.shared.pattern(*tokens), self.otherwise(Otherwise::Finish(finish), leave));
                    cases.extend(quote!(#pattern => { #code }));
                }
                let otherwise = self.otherwise(*otherwise, leave);
                quote! {
                    #hold
                    match p.token() {
                        #cases
                        _ => { #otherwise }
                    }
                }
            }
        }
    }
}
