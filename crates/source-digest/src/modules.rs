//! Digests a crate's tokens, following its `mod` declarations and included files as the compiler does.
//!
//! Modules count whatever platform they are for, so that all platforms get one digest. Only test modules do not.

use std::io;
use std::path::Path;

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};

use crate::Digester;

/// Adds `file`, whose submodules are in `folder`.
pub(crate) fn add_file(digester: &mut Digester, file: &Path, folder: &Path) -> io::Result<()> {
    let text = digester.read(file)?;
    match text.parse::<TokenStream>() {
        Ok(tokens) => add_tokens(digester, tokens, file, folder)?,
        // The build is about to fail, and the compiler explains it better.
        Err(_) => digester.add(&text),
    }
    Ok(())
}

fn add_tokens(digester: &mut Digester, tokens: TokenStream, file: &Path, folder: &Path) -> io::Result<()> {
    use TokenTree::{Group, Ident, Punct};

    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut rest = tokens.as_slice();
    while let [token, after @ ..] = rest {
        if let Some(after) = after_doc_comment(rest).or_else(|| after_test_module(rest)) {
            rest = after;
            continue;
        }
        match rest {
            [Ident(keyword), Ident(name), Group(body), after @ ..] if keyword == "mod" => {
                digester.add(&format!("mod {name}"));
                add_group(digester, body, file, &folder.join(name.to_string()))?;
                rest = after;
                continue;
            }
            [Ident(keyword), Ident(name), Punct(end), ..] if keyword == "mod" && end.as_char() == ';' => {
                add_module(digester, &folder.join(name.to_string()))?;
            }
            [Ident(name), Punct(bang), Group(arguments), ..] if bang.as_char() == '!' && is_include(name) => {
                add_included(digester, arguments, file)?;
            }
            _ if attribute(rest).is_some_and(|(text, _)| text.starts_with("path=")) => {
                return Err(cannot_follow(file, "a `#[path]` attribute"));
            }
            _ => {}
        }
        match token {
            Group(group) => add_group(digester, group, file, folder)?,
            Punct(punct) if punct.spacing() == Spacing::Alone => digester.add(&format!("{punct} ")),
            _ => digester.add(&token.to_string()),
        }
        rest = after;
    }
    Ok(())
}

fn add_group(digester: &mut Digester, group: &Group, file: &Path, folder: &Path) -> io::Result<()> {
    digester.add(match group.delimiter() {
        Delimiter::Brace => "{",
        Delimiter::Bracket => "[",
        Delimiter::Parenthesis | Delimiter::None => "(",
    });
    add_tokens(digester, group.stream(), file, folder)?;
    digester.add(")");
    Ok(())
}

/// Adds `<folder>.rs` or `<folder>/mod.rs`.
fn add_module(digester: &mut Digester, folder: &Path) -> io::Result<()> {
    let beside = folder.with_extension("rs");
    let file = if beside.is_file() { beside } else { folder.join("mod.rs") };
    add_file(digester, &file, folder)
}

fn is_include(name: &proc_macro2::Ident) -> bool {
    name == "include" || name == "include_str" || name == "include_bytes"
}

fn add_included(digester: &mut Digester, arguments: &Group, file: &Path) -> io::Result<()> {
    let literal = arguments.stream().to_string();
    let Some(name) = literal.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return Err(cannot_follow(file, "an include whose argument is not a plain string"));
    };
    let text = digester.read(&file.with_file_name(name))?;
    digester.add(&text);
    Ok(())
}

fn cannot_follow(file: &Path, what: &str) -> io::Error {
    io::Error::other(format!("{} has {what}, which the digest of the sources cannot follow", file.display()))
}

/// The attribute at the start of `tokens`, without white space, and what follows it.
fn attribute(tokens: &[TokenTree]) -> Option<(String, &[TokenTree])> {
    let rest = match tokens {
        [hash, bang, rest @ ..] if is_punct(hash, '#') && is_punct(bang, '!') => rest,
        [hash, rest @ ..] if is_punct(hash, '#') => rest,
        _ => return None,
    };
    let [TokenTree::Group(content), after @ ..] = rest else { return None };
    Some((content.stream().to_string().replace(' ', ""), after))
}

fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

fn after_doc_comment(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    let (text, after) = attribute(tokens)?;
    text.starts_with("doc=").then_some(after)
}

fn after_test_module(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    use TokenTree::{Group, Ident};

    let (text, item) = attribute(tokens)?;
    if text != "cfg(test)" && !text.starts_with("cfg(all(test,") {
        return None;
    }
    let item = match item {
        [Ident(keyword), Group(_), item @ ..] | [Ident(keyword), item @ ..] if keyword == "pub" => item,
        _ => item,
    };
    match item {
        [Ident(keyword), _name, _body_or_semicolon, after @ ..] if keyword == "mod" => Some(after),
        _ => None,
    }
}
