//! The order in each row, and the places in it.

use super::Member;

const GAP: i32 = 14;
const ORDER_SWEEPS: usize = 4;
const PLACE_SWEEPS: usize = 48;

/// Fewer lines cross once each member stands at the mean of its neighbours.
pub fn untangle(members: &[Member], rows: &mut [Vec<usize>], last_row: &[usize]) {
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

/// Each member is drawn to its neighbours. Later sweeps favour the nearest, which makes lines straight.
pub fn positions(members: &[Member], rows: &[Vec<usize>]) -> Vec<i32> {
    let mut places = vec![0.0; members.len()];
    for sweep in 0..PLACE_SWEEPS {
        for index in in_turn(rows.len(), sweep) {
            let wish = |&member: &usize| {
                let Member { neighbours, is_node, .. } = &members[member];
                let sides = if sweep < 2 { &neighbours[sweep..=sweep] } else { &neighbours[..] };
                let pull = |&other: &usize| {
                    let stiffness = if *is_node || members[other].is_node { 1.0 } else { 16.0 };
                    let distance: f64 = places[other] - places[member];
                    let slack = if sweep < PLACE_SWEEPS / 3 { 1.0 } else { distance.abs().max(0.1) };
                    (places[other], stiffness / slack)
                };
                mean(sides.iter().flatten().map(pull)).unwrap_or((places[member], 0.01))
            };
            let wishes: Vec<_> = rows[index].iter().map(wish).collect();
            settle(members, &rows[index], &wishes, &mut places);
        }
    }
    straighten(members, rows, &mut places);
    let edges = members.iter().zip(&places).map(|(member, place)| place - f64::from(member.extent.before));
    let first = edges.fold(f64::INFINITY, f64::min);
    places.iter().map(|place| (place - first).round() as i32).collect()
}

/// A long line keeps its place from row to row where it can, or it would drift towards its end in steps.
fn straighten(members: &[Member], rows: &[Vec<usize>], places: &mut [f64]) {
    for row in rows {
        let wish = |&member: &usize| match members[member].neighbours[0][..] {
            [before] if !members[member].is_node && !members[before].is_node => (places[before], 1.0),
            _ => (places[member], 1000.0),
        };
        let wishes: Vec<_> = row.iter().map(wish).collect();
        settle(members, row, &wishes, places);
    }
}

/// The places nearest to the weighted wishes that keep the row apart and in order, by pooling adjacent violators.
fn settle(members: &[Member], row: &[usize], wishes: &[(f64, f64)], places: &mut [f64]) {
    // Each pool has its wish and weight, and where it starts in the row.
    let (mut pools, mut offsets, mut end) = (Vec::<((f64, f64), usize)>::new(), Vec::new(), 0);
    for (index, (&member, &(wish, weight))) in row.iter().zip(wishes).enumerate() {
        let extent = members[member].extent;
        offsets.push(f64::from(end + extent.before));
        end += extent.before + extent.after + GAP;
        let mut pool = ((wish - offsets[index], weight), index);
        while let Some((before, start)) = pools.pop_if(|(before, _)| before.0 > pool.0.0) {
            pool = (mean([before, pool.0].into_iter()).expect("weights are positive"), start);
        }
        pools.push(pool);
    }
    let mut end = row.len();
    for ((shift, _), start) in pools.into_iter().rev() {
        (start..end).for_each(|index| places[row[index]] = shift + offsets[index]);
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
