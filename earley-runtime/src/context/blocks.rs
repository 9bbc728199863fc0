//! The blocks of `%layout`, and what the indentation of a line means in one. Each block is stored once and never changes.

use crate::base::ids::NONE;
use crate::lexer::{Block, Blocks};

/// What the indentation of a line calls for next.
pub(super) enum Due {
    Nothing,
    Indent,
    Dedent,
    /// It is that of no open block.
    Fault,
}

impl Blocks {
    /// The outermost block is made when it is first asked for.
    #[inline]
    pub(super) fn get(&mut self, block: u32) -> &Block {
        if self.list.is_empty() {
            self.list.push(Block::default());
        }
        &self.list[block as usize]
    }

    #[inline]
    pub(super) fn indentation(&self, block: u32) -> &[u8] {
        self.list.get(block as usize).map_or(&[], |block| &self.indentations[block.indentation.clone()])
    }

    pub(super) fn open(&mut self, parent: u32, indentation: &[u8], is_silent: bool) -> u32 {
        let sibling = self.get(parent).last_child;
        let mut known = sibling;
        while known != 0 {
            if self.list[known as usize].is_silent == is_silent && self.indentation(known) == indentation {
                return known;
            }
            known = self.list[known as usize].sibling;
        }
        let start = self.indentations.len();
        self.indentations.extend_from_slice(indentation);
        let is_spaces = indentation.iter().all(|&byte| byte == b' ');
        let spaces = if is_spaces { indentation.len() as u32 } else { NONE };
        let indentation = start..self.indentations.len();
        self.list.push(Block { parent, indentation, spaces, is_silent, last_child: 0, sibling });
        self.list[parent as usize].last_child = self.list.len() as u32 - 1;
        self.list.len() as u32 - 1
    }

    /// What a line that is indented by so many spaces calls for in `block`, and the block after that. `None` unless it
    /// is an ordinary case that has come up before.
    #[inline(always)]
    pub(super) fn due_after_spaces(&self, block: u32, spaces: u32) -> Option<(Due, u32)> {
        let open = self.list.get(block as usize).filter(|open| open.spaces != NONE && !open.is_silent)?;
        if spaces == open.spaces {
            return Some((Due::Nothing, block));
        } else if spaces > open.spaces {
            let inner = &self.list[open.last_child as usize];
            return (inner.spaces == spaces && !inner.is_silent).then_some((Due::Indent, open.last_child));
        }
        let mut outer = &self.list[open.parent as usize];
        while outer.spaces > spaces {
            outer = &self.list[outer.parent as usize];
        }
        (outer.spaces == spaces).then_some((Due::Dedent, open.parent))
    }

    /// What a line with this indentation calls for in `block`. `None` stands for the end of the text. It leaves the
    /// silent blocks that end.
    #[inline]
    pub(super) fn due(&mut self, block: &mut u32, indentation: Option<&[u8]>) -> Due {
        loop {
            let open = self.indentation(*block);
            match indentation {
                None if *block == 0 => return Due::Nothing,
                Some(own) if own == open => return Due::Nothing,
                Some(own) if own.starts_with(open) => return Due::Indent,
                Some(own) => {
                    let mut outer = *block;
                    while self.indentation(outer) != own {
                        if outer == 0 {
                            return Due::Fault;
                        }
                        outer = self.list[outer as usize].parent;
                    }
                }
                None => {}
            }
            let Block { parent, is_silent, .. } = self.list[*block as usize];
            if !is_silent {
                return Due::Dedent;
            }
            *block = parent;
        }
    }
}
