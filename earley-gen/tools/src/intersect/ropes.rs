//! Ropes: sequences of tokens that can be concatenated, and compared by hash, in constant time.

use earley_runtime::TokenKind;

/// The hash is a polynomial modulo this prime. Two sequences of `n` tokens agree in it for at most `n` of all bases.
const PRIME: u128 = (1 << 61) - 1;
const BASE: u64 = 0x1234_9e37_79b9_7f4b;

#[derive(Clone, Copy)]
pub(super) struct Rope {
    pub length: u64,
    pub hash: u64,
    /// The base to the power of the length.
    shift: u64,
    /// The token, if there is just one. With more, the index of its halves.
    content: u32,
}

impl Rope {
    pub const EMPTY: Self = Self { length: 0, hash: 0, shift: 1, content: 0 };

    pub fn of(token: TokenKind) -> Self {
        Self { length: 1, hash: token.0.into(), shift: BASE, content: token.0 }
    }

    pub fn joined_hash(self, after: Self) -> u64 {
        ((u128::from(self.hash) * u128::from(after.shift) + u128::from(after.hash)) % PRIME) as u64
    }
}

/// The length and the content of both halves of each rope.
#[derive(Default)]
pub(super) struct Ropes(Vec<[(u32, u32); 2]>);

impl Ropes {
    pub fn join(&mut self, left: Rope, right: Rope) -> Rope {
        if left.length == 0 || right.length == 0 {
            return if left.length == 0 { right } else { left };
        }
        self.0.push([left, right].map(|half| (half.length as u32, half.content)));
        Rope {
            length: left.length + right.length,
            hash: left.joined_hash(right),
            shift: (u128::from(left.shift) * u128::from(right.shift) % PRIME) as u64,
            content: self.0.len() as u32 - 1,
        }
    }

    pub fn tokens(&self, rope: Rope) -> Vec<TokenKind> {
        let (mut tokens, mut pending) = (Vec::new(), vec![(rope.length as u32, rope.content)]);
        while let Some((length, content)) = pending.pop() {
            match length {
                0 => {}
                1 => tokens.push(TokenKind(content)),
                _ => pending.extend(self.0[content as usize].iter().rev()),
            }
        }
        tokens
    }
}
