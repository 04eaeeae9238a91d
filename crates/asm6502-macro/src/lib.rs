//! The `asm!` macro. Use it through `exex-asm6502`, which documents its syntax.

mod expand;
mod parse;

use proc_macro::{TokenStream, TokenTree};

/// Emits 6502 assembly, written as assembly, into an `Assembler`.
#[proc_macro]
pub fn asm(input: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = input.into_iter().collect();
    let source = match tokens.as_slice() {
        [TokenTree::Ident(assembler), comma, body @ ..] if parse::is(comma, ',') => {
            parse::block(body).and_then(|block| expand::expand(&assembler.to_string(), &block))
        }
        _ => Err("expected `asm!(assembler, ...)`".to_owned()),
    };
    let source = source.unwrap_or_else(|message| format!("compile_error!({message:?})"));
    source.parse().expect("the expansion is made of whole tokens")
}
