//! The way into the scanner: the choice of a mode, and what each mode does before its first state.

use super::{Caller, Scanner, parser_set, short};
use crate::emit::{Emitter, docs, words};
use crate::grammar::TokenKind;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// The body of a mode's `past_blanks`, and the skip that it takes.
pub(super) type Blanks = (TokenStream, Option<TokenKind>);

impl Scanner<'_> {
    /// The body of `scan`, and the items that it needs for the modes.
    pub(super) fn entry(&self, caller: Caller, blanks: &[Blanks]) -> (TokenStream, TokenStream) {
        let (mut body, mut items) = (quote!({ lexer.scan(allowed) }), TokenStream::new());
        for (index, lacking) in self.emitter.modes.lacking.iter().enumerate().rev() {
            let ((scan, own_items), lacking) = (self.mode(caller, index, &blanks[index]), words(lacking));
            body = match blanks.len() {
                1 => scan,
                _ => quote!(if !allows_any(allowed, &#lacking) { #scan } else #body),
            };
            items = quote!(#own_items #items);
        }
        (body, items)
    }

    /// What reads a token in one mode, and the items that it needs.
    fn mode(&self, caller: Caller, index: usize, (run, blank): &Blanks) -> (TokenStream, TokenStream) {
        let Emitter { modes, ids, context, .. } = self.emitter;
        let start = modes.starts().start + index as u32;
        let suffix = if index == 0 { String::new() } else { format!("_{}", index + 1) };
        let (first, past_blanks) = (&self.heading(start).name, format_ident!("past_blanks{suffix}"));
        let mut scan = if context.is_some() {
            let blank = blank.map_or(quote!(::earley_runtime::__private::NO_MATCH), |skip| ids.token(skip));
            let blanks = quote!((#blank, #past_blanks));
            quote!(lexer.scan_in_context(&super::engine::CONTEXT, #blanks, #first, RETURNED_TO, allowed))
        } else {
            quote!(lexer.scan_by(#past_blanks, #first, RETURNED_TO, allowed))
        };

        let short = (caller == Caller::Tables).then(|| short::table(self.emitter, start)).flatten();
        let mut items = TokenStream::new();
        if modes.lacking.len() > 1 || short.is_some() {
            let (name, doc) = (format_ident!("scan_in_mode_{}", index + 1), docs::line(&self.comment(index)));
            let (inline, allowed) =
                (short.is_some().then(|| quote!(#[inline(never)])), parser_set(self.emitter));
            items = quote!(#doc #inline fn #name(lexer: &mut Lexer<'_>, allowed: &#allowed) { #scan });
            scan = quote!(#name(lexer, allowed));
        }
        if let Some(short) = short {
            let table = format_ident!("SHORT_TOKENS{suffix}");
            items.extend(quote! {
                /// For each ASCII character, the token that it is all by itself in that mode, or 1.
                static #table: [u32; 128] = #short;
            });
            scan = quote!(if !lexer.scan_short(&#table, allowed) { #scan });
        }
        items.extend(quote! {
            /// Passes the commonest kind of skip, a run of blanks, without a jump by its first character.
            #[inline(always)]
            fn #past_blanks(text: &[u8], start: usize) -> usize { #run }
        });
        (scan, items)
    }

    /// Names some tokens that tell the mode from the others.
    fn comment(&self, index: usize) -> String {
        let lacking = &self.emitter.modes.lacking;
        if lacking.len() == 1 {
            return "Reads any token.".to_owned();
        }
        // Those that another mode lacks, and of them those that the first lacks.
        let (mut own, mut telling) = (Vec::new(), Vec::new());
        for word in 0..lacking[index].len() {
            own.push(lacking.iter().fold(0, |any, other| any | other[word]) & !lacking[index][word]);
            telling.push(own[word] & lacking[0][word]);
        }
        let tokens = if telling.iter().any(|&word| word != 0) { telling } else { own };
        format!("The mode for {}.", self.emitter.set_text(&tokens))
    }
}
