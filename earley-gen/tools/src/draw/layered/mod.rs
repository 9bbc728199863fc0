//! Lays a directed graph out in rows (Sugiyama, Tagawa and Toda, 1981).
//!
//! Links run *along* the picture from row to row, and the members of a row stand *across* it. A link has a
//! waypoint in each row that it passes, and the first of those keeps room for its label.
//!
//! The crate `layout-rs` cannot keep the tokens of a forest in order, and takes seconds for one of eight operands.

mod across;
mod rank;

use super::{Error, limits};

const GAP_ALONG: i32 = 32;

/// The room that something takes: along the picture, and to either side of its middle.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub length: i32,
    pub before: i32,
    pub after: i32,
}

/// An edge between two different nodes.
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub label: Option<Extent>,
}

/// A directed graph in which every node can be reached from the first.
#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Extent>,
    pub links: Vec<Link>,
    /// Nodes that lead nowhere and stand in the last row, in this order.
    pub last_row: Vec<usize>,
}

#[derive(Clone, Copy)]
pub struct Coordinates {
    pub along: i32,
    pub across: i32,
    /// Half the length of its row. A line that runs straight for so long meets nothing else in the row.
    pub half_row: i32,
}

pub struct Layout {
    pub nodes: Vec<Coordinates>,
    /// For each link its waypoints, from its source to its target.
    pub routes: Vec<Vec<Coordinates>>,
    pub length: i32,
    pub breadth: i32,
}

/// A node or a waypoint.
struct Member {
    extent: Extent,
    row: usize,
    is_node: bool,
    /// Its neighbours in the row before, and in the row after.
    neighbours: [Vec<usize>; 2],
}

impl Graph {
    /// `waypoints` counts those of all graphs in the picture.
    pub fn lay_out(&self, waypoints: &mut usize) -> Result<Layout, Error> {
        let (members, chains) = self.members(waypoints)?;
        let mut rows = rank::rows(&members, &self.last_row);
        across::reduce_crossings(&members, &mut rows, &self.last_row);
        let across = across::coordinates(&members, &rows);

        let (mut bands, mut end) = (Vec::new(), -GAP_ALONG);
        for row in &rows {
            let half_row =
                row.iter().map(|&member| (members[member].extent.length + 1) / 2).max().unwrap_or(0);
            bands.push((end + GAP_ALONG + half_row, half_row));
            end += GAP_ALONG + 2 * half_row;
        }
        let coordinates = |member: usize| {
            let (along, half_row) = bands[members[member].row];
            Coordinates { along, across: across[member], half_row }
        };
        Ok(Layout {
            nodes: (0..self.nodes.len()).map(coordinates).collect(),
            routes: chains.into_iter().map(|chain| chain.into_iter().map(coordinates).collect()).collect(),
            length: end,
            breadth: members.iter().zip(&across).map(|(it, at)| at + it.extent.after).max().unwrap_or(0),
        })
    }

    /// The nodes and then the waypoints, and for each link its waypoints.
    fn members(&self, waypoints: &mut usize) -> Result<(Vec<Member>, Vec<Vec<usize>>), Error> {
        let ranks = rank::ranks(self);
        let passed = |link: &Link| ranks[link.from].abs_diff(ranks[link.to]) - 1;
        let total = *waypoints + self.links.iter().map(passed).sum::<usize>();
        limits::WAYPOINTS.check(total)?;
        *waypoints = total;
        let member = |extent, row, is_node| Member { extent, row, is_node, neighbours: Default::default() };
        let mut members: Vec<Member> =
            self.nodes.iter().zip(&ranks).map(|(&extent, &row)| member(extent, row, true)).collect();
        let mut chains = Vec::new();
        for link in &self.links {
            let (count, first) = (passed(link), ranks[link.from]);
            let is_forward = first < ranks[link.to];
            let chain: Vec<usize> = (members.len()..members.len() + count).collect();
            members.extend((0..count).map(|step| {
                let extent = link.label.filter(|_| step == 0).unwrap_or_default();
                member(extent, if is_forward { first + 1 + step } else { first - 1 - step }, false)
            }));
            for pair in [&[link.from], &chain[..], &[link.to]].concat().windows(2) {
                members[pair[0]].neighbours[usize::from(is_forward)].push(pair[1]);
                members[pair[1]].neighbours[usize::from(!is_forward)].push(pair[0]);
            }
            chains.push(chain);
        }
        Ok((members, chains))
    }
}
