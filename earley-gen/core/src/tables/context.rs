//! The lexer's tables for guards, layout and a rule's own skips.

use super::lexer::{Automaton, DEAD, START};
use crate::analysis::Lookahead;
use crate::context::{Branch, Context, Decision, Probe, Subject};
use crate::diagram::Diagrams;
use crate::grammar::{Grammar, Id, Layout, TokenKind};
use crate::graph;
use crate::sets::Pool;
use crate::syntax::{Case, Terminal};
use earley_runtime::__private::gap_kinds::{BLANK, GLUED, LINE};
use earley_runtime::__private::{
    ContextTables, DECISION, NONE, line_starts, shortcuts, subjects, token_roles,
};

/// The sets go into `pool`, which is the lexer's.
pub(super) fn build(
    grammar: &Grammar,
    written: &Diagrams,
    lexer: &Automaton,
    context: &Context,
    after_gaps: &[Vec<TokenKind>],
    pool: &mut Pool,
) -> ContextTables {
    let (probes, decisions, layout) = (&context.tests.probes, &context.decisions, grammar.layout.as_ref());
    let token_of = |probe: &Probe| if let Subject::Token(token) = probe.subject { Some(token) } else { None };
    let prefix = |probe: &Probe| match token_of(probe)
        .and_then(|token| grammar.tokens[token.index()].terminal.as_ref())
    {
        Some(Terminal::Literal(text, Case::Exact)) => text.clone(),
        _ => String::new(),
    };
    let subject = |probe: &Probe| match probe.subject {
        Subject::Token(token) => token.0,
        Subject::Space => subjects::SPACE,
        Subject::Newline => subjects::NEWLINE,
    };
    let shortcut = |decision: &Decision| match probes[decision.probe as usize] {
        _ if !decision.is_aligned => shortcuts::UNKNOWN,
        Probe { after: None, subject: Subject::Space, .. } => shortcuts::SPACE,
        Probe { after: None, subject: Subject::Newline, .. } => shortcuts::NEWLINE,
        probe @ Probe { after: None, .. } => prefix(&probe)
            .bytes()
            .next()
            .map_or(shortcuts::ALIGNED, |byte| shortcuts::FIRST_BYTE + u32::from(byte)),
        _ => shortcuts::ALIGNED,
    };
    let starters = layout.map(|layout| line_starters(grammar, written, layout));
    // The text of a string could start with any character, but no line starts with that.
    let of_lines = starters.as_ref().filter(|_| grammar.skip_sets.len() > 1);
    let of_lines =
        of_lines.and_then(|it| Automaton::in_modes(grammar, &[it.iter().copied().map(TokenKind).collect()]));
    let of_lines = of_lines.as_ref().unwrap_or(lexer);
    let blocks = layout.and_then(|layout| layout.blocks);
    let ahead = first_tokens(grammar, lexer);
    let after_gap = |mut at: Branch, kind: u32| {
        while let Branch::Decision(index) = at {
            let decision = &decisions[index as usize];
            at = match shortcut(decision) {
                shortcuts::SPACE => decision.branches[usize::from(kind != GLUED)],
                shortcuts::NEWLINE => decision.branches[usize::from(kind == LINE)],
                _ => break,
            };
        }
        branch(at)
    };
    let asks_gap = decisions.iter().any(|it| [shortcuts::SPACE, shortcuts::NEWLINE].contains(&shortcut(it)));
    let roots = context.roots.iter().filter(|_| asks_gap);
    let by_gap: Vec<u32> =
        roots.flat_map(|&root| [GLUED, BLANK, LINE].map(|kind| after_gap(root, kind))).collect();
    let first_of = |token| context.refined.partition_point(|refined| refined.token.index() < token);
    ContextTables {
        first_skip: grammar.token_count as u32,
        first_refined: context.first_refined as u32,
        token_roles: roles(grammar).into(),
        guarded_count: grammar.tokens.iter().filter(|token| !token.guards.is_empty()).count() as u32,
        guard_passes: harmless_characters(grammar, context, &ahead).into(),
        token_guard: context.token_guards.iter().map(|&it| branch(it)).collect(),
        skip_sets: grammar.skip_sets.iter().map(|skips| pool.of(skips.iter().map(|skip| skip.0)).0).collect(),
        strays: pool.of(strays(grammar, after_gaps)).0,
        class_count: context.gaps.classes.len() as u32,
        class_sets: context.gaps.classes.clone().into(),
        class_after: context.gaps.after.iter().flatten().map(|class| class.unwrap_or(NONE)).collect(),
        refinement: context.roots.iter().map(|&it| branch(it)).collect(),
        refinement_by_gap: by_gap.into(),
        refined_lists: (0..=grammar.token_count)
            .map(|token| (context.first_refined + first_of(token)) as u32)
            .collect(),
        refined_class: context.refined.iter().map(|refined| refined.class).collect(),
        refined_kinds: context.refined.iter().map(|refined| refined.kinds).collect(),
        decisions: decisions
            .iter()
            .flat_map(|it| [it.probe, shortcut(it), branch(it.branches[0]), branch(it.branches[1])])
            .collect(),
        probe_after: probes.iter().map(|probe| probe.after.unwrap_or(NONE)).collect(),
        probe_skips: probes.iter().map(|probe| probe.skips.unwrap_or(NONE)).collect(),
        probe_subject: probes.iter().map(subject).collect(),
        probe_set: probes.iter().map(|probe| pool.of(token_of(probe).map(|token| token.0)).0).collect(),
        probe_starts: probes
            .iter()
            .flat_map(|probe| {
                let token = token_of(probe).filter(|token| grammar.tokens[token.index()].terminal.is_some());
                ascii_set(|first| token.is_none_or(|token| ahead[first].binary_search(&token.0).is_ok()))
            })
            .collect(),
        probe_prefix: probes.iter().map(prefix).collect(),
        newline: layout.map_or(NONE, |layout| layout.newline.0),
        indent: blocks.map_or(NONE, |[indent, _]| indent.0),
        dedent: blocks.map_or(NONE, |[_, dedent]| dedent.0),
        line_end: layout.map_or(NONE, |layout| layout.line_end.0),
        line_starters: starters.map_or(0, |tokens| pool.of(tokens).0),
        line_starts: layout.map_or(Vec::new(), |layout| first_characters(grammar, of_lines, layout)).into(),
        skips_spaces: skips_spaces(grammar, of_lines).into(),
        skip_starts: skip_starts(grammar, &ahead).into(),
    }
}

fn branch(branch: Branch) -> u32 {
    match branch {
        Branch::Decision(index) => DECISION | index,
        Branch::Result(value) => value,
    }
}

/// A pattern that comes only after a rule's own skips, such as the text of a string, can match most of a file.
fn strays(grammar: &Grammar, after_gaps: &[Vec<TokenKind>]) -> impl Iterator<Item = u32> {
    (0..grammar.set_size() as u32).filter(move |&member| {
        let (token, follows) = (&grammar.tokens[member as usize], |tokens: &Vec<_>| {
            tokens.binary_search(&TokenKind(member)).is_ok()
        });
        let is_inner = !follows(&after_gaps[0]) && after_gaps.iter().any(follows);
        !(token.is_only_in_guards || is_inner && matches!(token.terminal, Some(Terminal::Pattern(_))))
    })
}

/// For each token and skip, the ASCII characters with which none of the tokens in its guards starts, if the guards hold then.
fn harmless_characters(grammar: &Grammar, context: &Context, starting: &[Vec<u32>]) -> Vec<u32> {
    if grammar.tokens.iter().all(|token| token.guards.is_empty()) {
        return Vec::new();
    }
    let holds = |mut branch: Branch, next: usize| {
        while let Branch::Decision(index) = branch {
            let Decision { probe, branches: [fails, _], .. } = context.decisions[index as usize];
            let Probe { after: None, subject: Subject::Token(token), .. } =
                context.tests.probes[probe as usize]
            else {
                return false;
            };
            if grammar.tokens[token.index()].terminal.is_none()
                || starting[next].binary_search(&token.0).is_ok()
            {
                return false;
            }
            branch = fails;
        }
        matches!(branch, Branch::Result(1))
    };
    context.token_guards.iter().flat_map(|&root| ascii_set(|next| holds(root, next))).collect()
}

/// For each ASCII character, the tokens and skips that can start with it, in order.
fn first_tokens(grammar: &Grammar, lexer: &Automaton) -> Vec<Vec<u32>> {
    let mut pool = Pool::new(grammar.tokens.len());
    let ahead = lexer.tokens_ahead(&mut pool);
    // What comes first in a standalone lexer depends on its mode.
    let all = grammar.standalone.as_ref().map(|_| pool.of(0..grammar.tokens.len() as u32));
    ('\0'..='\x7f')
        .map(|first| pool.members(all.unwrap_or(ahead[lexer.step(START, first) as usize])))
        .collect()
}

fn skip_starts(grammar: &Grammar, starting: &[Vec<u32>]) -> Vec<u32> {
    ascii_set(|first| starting[first].last().is_some_and(|&last| last as usize >= grammar.token_count))
        .to_vec()
}

fn ascii_set(holds: impl Fn(usize) -> bool) -> [u32; 4] {
    [0, 32, 64, 96].map(|first| (0..32).map(|bit| u32::from(holds(first + bit)) << bit).sum())
}

fn roles(grammar: &Grammar) -> Vec<u32> {
    let guarded =
        |token: &crate::grammar::Token| if token.guards.is_empty() { 0 } else { token_roles::GUARDED };
    let mut roles: Vec<u32> = grammar.tokens.iter().map(guarded).collect();
    for [opener, closer] in grammar.layout.iter().flat_map(|layout| &layout.pairs) {
        roles[opener.index()] |= token_roles::OPENS;
        roles[closer.index()] |= token_roles::CLOSES;
    }
    roles
}

/// The general skips, and the tokens that can be the first of a line.
fn line_starters(grammar: &Grammar, written: &Diagrams, layout: &Layout) -> Vec<u32> {
    let mut sets = Lookahead::new(written, grammar.token_count);
    let is_layout =
        |token: TokenKind| token == layout.newline || layout.blocks.is_some_and(|it| it.contains(&token));
    let after = written.edges().filter(|(_, edge)| edge.symbol.as_token().is_some_and(is_layout));
    let starts = written.entries.iter().map(|&entry| written.start(entry));
    let parts: Vec<_> =
        after.map(|(_, edge)| edge.target).chain(starts).map(|state| sets.next[state.index()]).collect();
    let tokens = sets.pool.union(parts);
    sets.pool.members(tokens).into_iter().chain(grammar.skip_sets[0].iter().map(|skip| skip.0)).collect()
}

/// Whether all that has matched in `state` is one general skip, without a guard or a closer.
fn is_plain_skip(grammar: &Grammar, lexer: &Automaton, state: u32) -> bool {
    let [skip] = lexer.states[state as usize].accepts[..] else { return false };
    let token = &grammar.tokens[skip.index()];
    grammar.skip_sets[0].contains(&skip) && token.guards.is_empty() && token.closer.is_none()
}

/// Whether spaces before a printable character are always just one general skip.
fn skips_spaces(grammar: &Grammar, lexer: &Automaton) -> bool {
    let state = lexer.step(START, ' ');
    is_plain_skip(grammar, lexer, state)
        && lexer.step(state, ' ') == state
        && ('!'..='~').all(|next| lexer.step(state, next) == DEAD)
}

/// Which of the `line_starts` each ASCII character is.
fn first_characters(grammar: &Grammar, lexer: &Automaton, layout: &Layout) -> Vec<u32> {
    let successors = lexer.successors();
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (state, targets) in (0..).zip(&successors) {
        targets.iter().for_each(|&target| predecessors[target as usize].push(state));
    }
    let ends_skip = |&state: &u32| {
        lexer.states[state as usize].accepts.iter().any(|it| it.index() >= grammar.token_count)
    };
    let leads_to_skip = graph::reachable(&predecessors, (0..successors.len() as u32).filter(ends_skip));
    let by_blank = |state| vec![lexer.step(state, ' ')];
    let after_blanks =
        graph::reachable(&(0..successors.len() as u32).map(by_blank).collect::<Vec<_>>(), [START]);
    let states: Vec<u32> =
        (0..successors.len() as u32).filter(|&state| after_blanks[state as usize]).collect();
    let [feed, back] = [b'\n', b'\r'].map(|byte| lexer.alphabet.ascii[usize::from(byte)] as usize);
    let is_comment = |first: u32| {
        let inner = lexer.step(first, ' ');
        let goes_on =
            |(class, &next): (usize, &u32)| class == back || next == if class == feed { DEAD } else { inner };
        let is_inside =
            |state| is_plain_skip(grammar, lexer, state) && lexer.row(state).iter().enumerate().all(goes_on);
        is_inside(first) && is_inside(inner)
    };
    let of_character = |character: char| {
        let state = lexer.step(START, character);
        if lexer.states[state as usize].accepts == [layout.line_end] && successors[state as usize].is_empty()
        {
            line_starts::LINE_END
        } else if character.is_ascii_graphic() && is_comment(state) {
            line_starts::COMMENT
        } else if !character.is_ascii_graphic()
            || states.iter().any(|&it| leads_to_skip[lexer.step(it, character) as usize])
        {
            line_starts::UNKNOWN
        } else {
            line_starts::TOKEN
        }
    };
    ('\0'..='\x7f').map(of_character).collect()
}
