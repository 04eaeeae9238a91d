//! Splits the macro's tokens into statements. A statement ends with its line or at a semicolon.

use proc_macro::{Delimiter, TokenStream, TokenTree};

pub type Result<T> = std::result::Result<T, String>;

/// Strings hold Rust source; token lists hold operands, which may still name local labels.
pub enum Statement {
    Global(String),
    Local(String),
    Computed(String),
    Instruction { mnemonic: String, operand: Vec<TokenTree> },
    Data { directive: String, values: Vec<TokenTree> },
    Template { function: String, arguments: String },
    If { condition: String, then: Vec<Statement>, otherwise: Vec<Statement> },
    For { header: String, body: Vec<Statement> },
}

pub fn is(token: &TokenTree, punctuation: char) -> bool {
    matches!(token, TokenTree::Punct(p) if p.as_char() == punctuation)
}

pub fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident.to_string() == word)
}

/// The tokens inside `token`, if it is a group with this delimiter.
pub fn inside(token: &TokenTree, delimiter: Delimiter) -> Option<Vec<TokenTree>> {
    match token {
        TokenTree::Group(group) if group.delimiter() == delimiter => {
            Some(group.stream().into_iter().collect())
        }
        _ => None,
    }
}

pub fn source(tokens: &[TokenTree]) -> String {
    tokens.iter().cloned().collect::<TokenStream>().to_string()
}

pub fn block(mut tokens: &[TokenTree]) -> Result<Vec<Statement>> {
    let mut statements = Vec::new();
    while let Some(first) = tokens.first() {
        if is(first, ';') {
            tokens = &tokens[1..];
            continue;
        }
        let (statement, rest) = statement(tokens)?;
        statements.push(statement);
        tokens = rest;
    }
    Ok(statements)
}

fn statement(tokens: &[TokenTree]) -> Result<(Statement, &[TokenTree])> {
    match tokens {
        [name @ TokenTree::Ident(_), colon, rest @ ..] if is(colon, ':') => {
            return Ok((Statement::Global(name.to_string()), rest));
        }
        [label @ TokenTree::Group(_), colon, rest @ ..] if is(colon, ':') => {
            return Ok((Statement::Computed(braced(label)?), rest));
        }
        [dot, name, colon, rest @ ..] if is(dot, '.') && is(colon, ':') => {
            return Ok((Statement::Local(name.to_string()), rest));
        }
        [word, rest @ ..] if is_word(word, "for") => {
            let (header, body, rest) = headed_block(rest)?;
            return Ok((Statement::For { header, body }, rest));
        }
        [word, rest @ ..] if is_word(word, "if") => return conditional(rest),
        _ => {}
    }

    let line = tokens[0].span().line();
    let length = tokens.iter().position(|t| is(t, ';') || t.span().line() != line).unwrap_or(tokens.len());
    let (this, rest) = tokens.split_at(length);
    let statement = match this {
        [at, function @ .., arguments] if is(at, '@') => Statement::Template {
            function: source(function),
            arguments: source(&inside(arguments, Delimiter::Parenthesis).ok_or("expected `@template(...)`")?),
        },
        [dot, directive, values @ ..] if is(dot, '.') => {
            Statement::Data { directive: directive.to_string(), values: values.to_vec() }
        }
        [TokenTree::Ident(name), operand @ ..] => {
            let name = name.to_string();
            let mnemonic = format!("::asm6502::Mnemonic::{}{}", name[..1].to_uppercase(), &name[1..]);
            Statement::Instruction { mnemonic, operand: operand.to_vec() }
        }
        [mnemonic, operand @ ..] => {
            Statement::Instruction { mnemonic: braced(mnemonic)?, operand: operand.to_vec() }
        }
        [] => return Err("empty statement".to_owned()),
    };
    Ok((statement, rest))
}

fn conditional(tokens: &[TokenTree]) -> Result<(Statement, &[TokenTree])> {
    let (condition, then, rest) = headed_block(tokens)?;
    let (otherwise, rest) = match rest {
        [word, next, rest @ ..] if is_word(word, "else") && is_word(next, "if") => {
            let (nested, rest) = conditional(rest)?;
            (vec![nested], rest)
        }
        [word, rest @ ..] if is_word(word, "else") => {
            headed_block(rest).map(|(_, body, rest)| (body, rest))?
        }
        _ => (Vec::new(), rest),
    };
    Ok((Statement::If { condition, then, otherwise }, rest))
}

/// Reads `RUST { ASSEMBLY }`.
fn headed_block(tokens: &[TokenTree]) -> Result<(String, Vec<Statement>, &[TokenTree])> {
    let (at, body) = (tokens.iter().enumerate())
        .find_map(|(at, token)| Some((at, inside(token, Delimiter::Brace)?)))
        .ok_or("expected a block")?;
    Ok((source(&tokens[..at]), block(&body)?, &tokens[at + 1..]))
}

fn braced(token: &TokenTree) -> Result<String> {
    let tokens = inside(token, Delimiter::Brace).ok_or_else(|| format!("unexpected `{token}`"))?;
    Ok(source(&tokens))
}
