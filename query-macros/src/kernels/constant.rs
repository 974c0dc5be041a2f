//! Values that are computed at most once in a run.
//!
//! What can fail or run a user's Rust is computed when a row first needs it, so that an earlier
//! condition guards it as it would in a loop.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

use super::{Printer, Scope, checked, names};
use crate::ast::{Expr, Fragment, Kind};
use crate::error::Result;
use crate::parse::is_punct;

/// Splits a place after its last call, whose result has to be kept for the rest to borrow from.
fn split_after_call(place: &TokenStream) -> Option<[TokenStream; 2]> {
    let tokens: Vec<_> = place.clone().into_iter().collect();
    let start = tokens.iter().take_while(|token| is_punct(Some(token), '*')).count();
    let is_call = |at: &usize| match &tokens[*at] {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => {
            *at == start || is_punct(tokens.get(at - 1), '!')
        }
        TokenTree::Group(group) => *at > start || group.delimiter() == Delimiter::Brace,
        _ => false,
    };
    let end = (start..tokens.len()).rfind(is_call)? + 1;
    let (stars, call, rest) = (&tokens[..start], &tokens[start..end], &tokens[end..]);
    Some([q!(#(#call)*), q!(#(#stars)* (*__result) #(#rest)*)])
}

/// The variables and fields of its surroundings on which some Rust calls a method. A name that also
/// stands alone may be one that the Rust itself declares, and is left out, as are macros.
fn receivers(rust: &TokenStream) -> Vec<TokenStream> {
    fn visit(rust: TokenStream, places: &mut Vec<Vec<TokenTree>>, alone: &mut Vec<String>) {
        let tokens: Vec<_> = rust.into_iter().collect();
        let is_member = |at: usize| {
            is_punct(tokens.get(at), '.') && matches!(tokens.get(at + 1), Some(TokenTree::Ident(_)))
        };
        for (at, token) in tokens.iter().enumerate() {
            let follows = |symbol| is_punct(tokens[..at].last(), symbol);
            match token {
                TokenTree::Group(group) if !follows('!') => visit(group.stream(), places, alone),
                TokenTree::Ident(_) if follows('.') || follows(':') => {}
                TokenTree::Ident(name) if !is_member(at + 1) => alone.push(name.to_string()),
                TokenTree::Ident(_) => {
                    let members = (at + 1..).step_by(2).take_while(|&at| is_member(at)).count();
                    if matches!(tokens.get(at + 2 * members + 1), Some(TokenTree::Group(_))) {
                        places.push(tokens[at..at + 2 * members - 1].to_vec());
                    }
                }
                _ => {}
            }
        }
    }
    let (mut places, mut alone) = (Vec::new(), Vec::new());
    visit(rust.clone(), &mut places, &mut alone);
    places.retain(|place| !alone.contains(&place[0].to_string()));
    places.into_iter().map(TokenStream::from_iter).collect()
}

impl Expr {
    /// This expression as one piece of Rust, if it is one or a method of one.
    pub(super) fn as_fragment(&self) -> Option<Fragment> {
        let receivers = usize::from(matches!(self.kind, Kind::Method(_)));
        self.with_receiver().filter(|_| self.args.len() == receivers)
    }

    /// [`as_fragment`](Self::as_fragment), with placeholders if it has SQL in its arguments.
    pub(super) fn with_receiver(&self) -> Option<Fragment> {
        match &self.kind {
            Kind::Rust(rust) => Some(rust.clone()),
            Kind::Method(rust @ Fragment { id, tokens: tail, uses, is_place })
                if let Kind::Rust(receiver) = &self.args[0].kind
                    && self.args[0].args.is_empty()
                    && !rust.has_question_mark() =>
            {
                let (head, uses) = (&receiver.tokens, [&receiver.uses[..], uses].concat());
                Some(Fragment { id: *id, tokens: q!(#head #tail), uses, is_place: *is_place })
            }
            _ => None,
        }
    }
}

impl Printer<'_> {
    /// The type of a value that is computed when it is first read.
    pub(super) fn lazy_type(&self) -> TokenStream {
        if self.program.parallel.is_some() { q!(__kq::LazyLock) } else { q!(__kq::LazyCell) }
    }

    /// An expression for `value` as one that is computed when it is first read. `reads` are the
    /// types of what it is computed from, as far as that is known.
    fn deferred(&self, span: Span, reads: &TokenStream, value: &TokenStream) -> TokenStream {
        match self.program.parallel {
            Some(_) => q_at!(span=> __kq::shared_constant((#reads), || #value).defer()),
            None => q_at!(span=> __kq::LazyCell::new(|| #value)),
        }
    }

    /// The variable that a Rust value which reads no row is computed in, unless it only has to be read.
    pub(super) fn lazy_constant(&self, expr: &Expr) -> Option<Ident> {
        let rust = expr
            .as_fragment()
            .filter(|rust| rust.uses.is_empty() && !rust.is_name() && !self.scope.is_branch)?;
        Some(names::numbered("constant", rust.id))
    }

    /// A reference to a Rust value that reads no row. A plain variable is captured when the query
    /// is built, by copy if it is `Copy`, so that the query can be returned from a function.
    pub(super) fn constant(&mut self, rust: &Fragment, span: Span) -> TokenStream {
        if self.program.live.is_some() {
            return self.live_constant(rust, span);
        }
        let (name, tokens) = (names::numbered("constant", rust.id), &rust.tokens);
        let is_variable = match &tokens.clone().into_iter().collect::<Vec<_>>()[..] {
            [TokenTree::Ident(name)] => !name.to_string().starts_with(char::is_uppercase),
            _ => false,
        };
        if self.define(&name) {
            let receivers = receivers(tokens);
            let reads = q!(#(__kq::type_of(&#receivers),)*);
            let value = match split_after_call(tokens) {
                _ if is_variable => {
                    self.captured.push((name.clone(), q_at!(span=> match &#tokens { __value => __kq::probe(__value).capture(__value) })));
                    None
                }
                _ if rust.is_name() => Some(q_at!(span=> &#tokens)),
                _ if !rust.is_place => Some(self.deferred(span, &reads, tokens)),
                None => Some(self.deferred(span, &reads, &q_at!(span=> &#tokens))),
                Some([call, place]) => {
                    let call = self.deferred(span, &reads, &call);
                    self.constants.extend(q_at!(span=> let __result = #call;));
                    let reads = q_at!(span=> #reads __kq::type_of(&__result),);
                    Some(self.deferred(span, &reads, &q_at!(span=> &#place)))
                }
            };
            self.constants.extend(value.map(|value| q!(let #name = #value;)));
        }
        let name = names::at(name, span);
        if rust.is_place && !rust.is_name() {
            q_at!(span=> &**#name)
        } else {
            q_at!(span=> &*#name)
        }
    }

    /// A reference to what `print` prepares from `constant`, kept in the variable `name`.
    pub(super) fn prepared(
        &mut self,
        name: Ident,
        constant: &Expr,
        print: impl FnOnce(&mut Self) -> Result<TokenStream>,
    ) -> Result<TokenStream> {
        if self.program.live.is_some() {
            return self.live_prepared(name, constant.span, print);
        }
        let (span, lazy) = (constant.span, self.lazy_type());
        if self.define(&name) {
            let value = match self.within(Scope::default(), print)? {
                value if constant.can_fail() => {
                    q!(#lazy::new(|| -> __kq::Outcome<_> { __kq::Ok(#value) }))
                }
                value if constant.calls_rust() => q!(#lazy::new(|| #value)),
                value => q!(&#value),
            };
            self.constants.extend(q!(let #name = #value;));
        }
        let name = names::at(name, span);
        Ok(if constant.can_fail() { forced(span, &name) } else { q_at!(span=> &*#name) })
    }

    /// Puts into the prelude a lazy `Outcome` of what `print` gives, which reads no outer row.
    pub(super) fn define_lazily(
        &mut self,
        name: &Ident,
        print: impl FnOnce(&mut Self) -> Result<TokenStream>,
    ) -> Result<()> {
        let scope = Scope { calls_rust: self.scope.calls_rust, ..Scope::default() };
        let (value, streams) =
            self.within(scope, |printer| Ok((print(printer)?, printer.scope.streams.clone())))?;
        let lazy = self.lazy_type();
        self.prelude
            .extend(q!(let #name = #lazy::new(|| -> __kq::Outcome<_> { __kq::Ok(#value) });));
        self.streaming.push((name.clone(), streams));
        Ok(())
    }
}

/// A reference to the value of a lazy `Outcome`.
pub fn forced(span: Span, lazy: &Ident) -> TokenStream {
    checked(span, &q_at!(span=> __kq::borrowed(&*#lazy)))
}
