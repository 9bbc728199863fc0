//! Orders the members of each row, and gives them their coordinates across the picture.

use super::Member;

const GAP: i32 = 14;
const ORDER_SWEEPS: usize = 4;
const COORDINATE_SWEEPS: usize = 48;

/// The barycentre heuristic: fewer lines cross if each row is sorted by the mean of the neighbours of its members.
pub fn reduce_crossings(members: &[Member], rows: &mut [Vec<usize>], last_row: &[usize]) {
    let mut shares = vec![0.0; members.len()];
    let spread = |row: &[usize], shares: &mut [f64]| {
        for (index, &member) in row.iter().enumerate() {
            shares[member] = (index as f64 + 0.5) / row.len() as f64;
        }
    };
    rows.iter().for_each(|row| spread(row, &mut shares));
    let free = rows.len() - usize::from(!last_row.is_empty());
    for sweep in 0..ORDER_SWEEPS {
        for index in in_turn(free, sweep) {
            for &member in &rows[index] {
                let pulls = members[member].neighbours[sweep % 2].iter().map(|&other| (shares[other], 1.0));
                shares[member] = mean(pulls).map_or(shares[member], |(share, _)| share);
            }
            rows[index].sort_by(|&one, &other| shares[one].total_cmp(&shares[other]));
            spread(&rows[index], &mut shares);
        }
    }
}

/// Pulls each member towards its neighbours. Later sweeps favour the nearest neighbour, which makes lines straight.
pub fn coordinates(members: &[Member], rows: &[Vec<usize>]) -> Vec<i32> {
    let mut middles = vec![0.0; members.len()];
    for sweep in 0..COORDINATE_SWEEPS {
        for index in in_turn(rows.len(), sweep) {
            let target = |&member: &usize| {
                let Member { neighbours, is_node, .. } = &members[member];
                let sides = if sweep < 2 { &neighbours[sweep..=sweep] } else { &neighbours[..] };
                let pull = |&other: &usize| {
                    let stiffness = if *is_node || members[other].is_node { 1.0 } else { 16.0 };
                    let distance: f64 = middles[other] - middles[member];
                    let slack = if sweep < COORDINATE_SWEEPS / 3 { 1.0 } else { distance.abs().max(0.1) };
                    (middles[other], stiffness / slack)
                };
                mean(sides.iter().flatten().map(pull)).unwrap_or((middles[member], 0.01))
            };
            let targets: Vec<_> = rows[index].iter().map(target).collect();
            fit_row(members, &rows[index], &targets, &mut middles);
        }
    }
    straighten(members, rows, &mut middles);
    let edges = members.iter().zip(&middles).map(|(member, middle)| middle - f64::from(member.extent.before));
    let first = edges.fold(f64::INFINITY, f64::min);
    middles.iter().map(|middle| (middle - first).round() as i32).collect()
}

/// Keeps a long line straight from row to row where it can, or it would drift towards its end in steps.
fn straighten(members: &[Member], rows: &[Vec<usize>], middles: &mut [f64]) {
    for row in rows {
        let target = |&member: &usize| match members[member].neighbours[0][..] {
            [before] if !members[member].is_node && !members[before].is_node => (middles[before], 1.0),
            _ => (middles[member], 1000.0),
        };
        let targets: Vec<_> = row.iter().map(target).collect();
        fit_row(members, row, &targets, middles);
    }
}

/// Moves the members as near to their weighted targets as they can be while in order and apart. This is isotonic
/// regression, by pooling adjacent violators.
fn fit_row(members: &[Member], row: &[usize], targets: &[(f64, f64)], middles: &mut [f64]) {
    // Each pool has its target and weight, and where it starts in the row.
    let (mut pools, mut offsets, mut end) = (Vec::<((f64, f64), usize)>::new(), Vec::new(), 0);
    for (index, (&member, &(target, weight))) in row.iter().zip(targets).enumerate() {
        let extent = members[member].extent;
        offsets.push(f64::from(end + extent.before));
        end += extent.before + extent.after + GAP;
        let mut pool = ((target - offsets[index], weight), index);
        while let Some((before, start)) = pools.pop_if(|(before, _)| before.0 > pool.0.0) {
            pool = (mean([before, pool.0].into_iter()).expect("weights are positive"), start);
        }
        pools.push(pool);
    }
    let mut end = row.len();
    for ((shift, _), start) in pools.into_iter().rev() {
        (start..end).for_each(|index| middles[row[index]] = shift + offsets[index]);
        end = start;
    }
}

/// The weighted mean, and the weight of all.
fn mean(values: impl Iterator<Item = (f64, f64)>) -> Option<(f64, f64)> {
    let (sum, total) =
        values.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    (total > 0.0).then(|| (sum / total, total))
}

/// Even sweeps run from the first row, and odd ones from the last.
fn in_turn(count: usize, sweep: usize) -> impl Iterator<Item = usize> {
    (0..count).map(move |step| if sweep.is_multiple_of(2) { step } else { count - 1 - step })
}
