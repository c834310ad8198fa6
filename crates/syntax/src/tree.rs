//! The syntax tree: two flat vectors, read through [`Node`] handles.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use thermos_index::Name;

use crate::lexer::escapes::Translated;
use crate::{Flags, Kind};

/// A range of byte offsets.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Whether a cursor at `offset` is in the span or at its end.
    pub fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }

    /// The text of the span; empty if it is not in `text`.
    pub fn of(self, text: &str) -> &str {
        text.get(self.start as usize..self.end as usize).unwrap_or_default()
    }
}

impl From<std::ops::Range<u32>> for Span {
    fn from(range: std::ops::Range<u32>) -> Self {
        Self { start: range.start, end: range.end }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: &'static str,
}

impl SyntaxError {
    /// A file that is not Java at all would otherwise give one error a token.
    const MAX: usize = 100;

    pub(crate) fn record(errors: &mut Vec<Self>, span: Span, message: &'static str) {
        if errors.len() < Self::MAX {
            errors.push(Self { span, message });
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Comment {
    pub kind: CommentKind,
    pub span: Span,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CommentKind {
    Line,
    Block,
    Javadoc,
    /// A run of `///` lines.
    Markdown,
}

impl Comment {
    pub(crate) fn is_documentation(self) -> bool {
        matches!(self.kind, CommentKind::Javadoc | CommentKind::Markdown)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct RawNode {
    pub(crate) kind: Kind,
    /// The longest path down from here.
    pub(crate) height: u16,
    /// Modifiers, or a count of array dimensions.
    pub(crate) extra: u32,
    pub(crate) span: Span,
    /// A name's digest; otherwise where the children start, and in the high half how many there are.
    pub(crate) data: u64,
}

/// A parsed file. Node 0 is the one [`Kind::Empty`] node, and the last is the root.
pub struct Tree {
    pub(crate) text: Arc<String>,
    pub(crate) nodes: Vec<RawNode>,
    pub(crate) children: Vec<u32>,
    pub(crate) comments: Vec<Comment>,
    pub(crate) errors: Vec<SyntaxError>,
}

impl Tree {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn root(&self) -> Node<'_> {
        Node { tree: self, raw: &self.nodes[self.nodes.len() - 1] }
    }

    /// Every node, each after its children.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.nodes.iter().map(|raw| Node { tree: self, raw })
    }

    pub fn comments(&self) -> &[Comment] {
        &self.comments
    }

    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// The nodes that touch `offset`, outermost first.
    pub fn path_to(&self, offset: u32) -> impl Iterator<Item = Node<'_>> {
        std::iter::successors(Some(self.root()), move |node| {
            node.children().rev().find(|child| child.is_present() && child.span().touches(offset))
        })
    }

    /// The documentation comment of the declaration that starts at `start`.
    pub fn documentation(&self, start: u32) -> Option<Comment> {
        let mut end = start;
        for comment in self.comments[..self.comments.partition_point(|each| each.span.end <= start)].iter().rev() {
            if !(Span { start: comment.span.end, end }).of(&self.text).trim_ascii().is_empty() {
                break;
            }
            if comment.is_documentation() {
                return Some(*comment);
            }
            end = comment.span.start;
        }
        None
    }
}

#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    raw: &'t RawNode,
}

impl<'t> Node<'t> {
    #[inline]
    pub fn kind(self) -> Kind {
        self.raw.kind
    }

    #[inline]
    pub fn is_present(self) -> bool {
        self.raw.kind != Kind::Empty
    }

    #[inline]
    pub fn span(self) -> Span {
        self.raw.span
    }

    /// The name of a [`Kind::Name`]; for another node, one that nothing has.
    #[inline]
    pub fn name(self) -> Name {
        Name(if self.raw.kind == Kind::Name { self.raw.data } else { 0 })
    }

    /// The source text, with Unicode escapes translated.
    #[inline]
    pub fn text(self) -> Cow<'t, str> {
        let text = self.raw.span.of(&self.tree.text);
        let translated = text.bytes().any(|byte| byte == b'\\').then(|| Translated::of(text)).flatten();
        translated.map_or(Cow::Borrowed(text), |translated| Cow::Owned(translated.text))
    }

    /// The texts of the children from the `skip`th on, joined by dots.
    pub fn dotted(self, skip: usize) -> String {
        self.rest(skip).map(Node::text).collect::<Vec<_>>().join(".")
    }

    pub(crate) fn tree(self) -> &'t Tree {
        self.tree
    }

    /// The keywords of a [`Kind::Modifiers`].
    pub fn flags(self) -> Flags {
        Flags::from_bits_retain(self.raw.extra)
    }

    /// How many pairs of brackets follow the name of a declarator or a parameter, or a method's parameters.
    pub fn dimensions(self) -> u32 {
        self.raw.extra
    }

    #[inline]
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator + Clone + use<'t> {
        self.rest(0)
    }

    /// The children after the first `skip`.
    #[inline]
    pub fn rest(self, skip: usize) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator + Clone + use<'t> {
        self.child_ids().get(skip..).unwrap_or_default().iter().map(move |id| self.at(*id))
    }

    /// The first `N` children.
    #[inline]
    pub fn parts<const N: usize>(self) -> [Node<'t>; N] {
        std::array::from_fn(|at| self.child(at))
    }

    #[inline]
    pub fn child(self, at: usize) -> Node<'t> {
        self.at(self.child_ids().get(at).copied().unwrap_or(0))
    }

    /// The last identifier of a type: `Entry` in `Map.@A Entry<K, V>`.
    pub fn simple_name(mut self) -> Node<'t> {
        while matches!(self.kind(), Kind::Generic | Kind::Annotated | Kind::Select) {
            self = self.child(usize::from(self.kind() == Kind::Select));
        }
        self
    }

    pub fn unparenthesized(mut self) -> Node<'t> {
        while self.kind() == Kind::Parenthesized {
            self = self.child(0);
        }
        self
    }

    /// Whether the expression has the form of a constant (JLS 15.29), given which names are constants.
    pub fn is_constant(self, is_constant_name: &mut dyn FnMut(Node<'t>) -> bool) -> bool {
        let mut pending = vec![self];
        while let Some(node) = pending.pop() {
            match node.kind() {
                Kind::Literal(_) | Kind::Primitive(_) => {}
                Kind::Name | Kind::Select if is_constant_name(node) => {}
                Kind::Unary(crate::Unary::Step) => return false,
                Kind::Unary(_) | Kind::Binary(_) | Kind::Cast | Kind::Conditional | Kind::Parenthesized => {
                    pending.extend(node.children());
                }
                _ => return false,
            }
        }
        true
    }

    #[inline]
    fn child_ids(self) -> &'t [u32] {
        match self.raw.kind {
            Kind::Name => &[],
            _ => &self.tree.children[self.raw.data as u32 as usize..][..(self.raw.data >> 32) as usize],
        }
    }

    #[inline]
    fn at(self, id: u32) -> Node<'t> {
        Node { tree: self.tree, raw: &self.tree.nodes[id as usize] }
    }
}

/// An S-expression.
impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.kind() {
            Kind::Empty => f.write_str("_"),
            _ if self.children().len() == 0 => f.write_str(&self.text()),
            kind => {
                write!(f, "({}", format!("{kind:?}").split(['(', ' ']).next().unwrap_or_default())?;
                self.children().try_for_each(|child| write!(f, " {child:?}"))?;
                f.write_str(")")
            }
        }
    }
}
