//! The syntax tree: two flat vectors, read through [`Node`] handles.

use std::sync::{Arc, OnceLock};

use crate::lines::indentation_of_last_line;
use crate::node::Wrap;
use crate::{Kind, Node, NodeId, SkippedName, ast};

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

    /// Whether the two have an offset in common, their ends included.
    pub fn meets(self, other: Self) -> bool {
        self.start <= other.end && other.start <= self.end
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

impl From<Span> for std::ops::Range<u32> {
    fn from(span: Span) -> Self {
        span.start..span.end
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: &'static str,
}

impl SyntaxError {
    /// A file that is not Java at all would otherwise give one error a token.
    pub(crate) const MAX: usize = 100;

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

impl RawNode {
    /// The `data` of a node whose `count` children start at `first`.
    #[inline]
    pub(crate) fn children_at(first: usize, count: usize) -> u64 {
        (count as u64) << 32 | first as u64
    }
}

/// A parsed file. Node 0 is the one [`Kind::Empty`] node, and the last is the root.
pub struct Tree {
    pub(crate) text: Arc<String>,
    pub(crate) nodes: Vec<RawNode>,
    pub(crate) children: Vec<NodeId>,
    /// By node; made when first asked for, which indexing never does.
    pub(crate) parents: OnceLock<Vec<NodeId>>,
    pub(crate) comments: Vec<Comment>,
    pub(crate) errors: Vec<SyntaxError>,
    pub(crate) skipped_names: Vec<SkippedName>,
}

impl Tree {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn root(&self) -> Node<'_> {
        Node { tree: self, raw: &self.nodes[self.nodes.len() - 1] }
    }

    pub fn unit(&self) -> ast::Unit<'_> {
        Wrap::wrap(self.root())
    }

    /// `id` must be of this tree.
    #[inline]
    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node { tree: self, raw: &self.nodes[id.index()] }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// [`NodeId::EMPTY`] stands for no parent.
    pub(crate) fn parents(&self) -> &[NodeId] {
        self.parents.get_or_init(|| {
            let mut parents = vec![NodeId::EMPTY; self.nodes.len()];
            for node in self.nodes() {
                for child in node.children() {
                    parents[child.id().index()] = node.id();
                }
            }
            parents
        })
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

    /// The identifiers in the code that are in no node, in order: those that recovery passed over or that were cut off
    /// for their depth, the words in an unclosed literal or comment, and the sides of a conflict that are not parsed.
    /// Valid code has them in two places only: an annotation in `int a @A []`, and the qualifier of a receiver
    /// parameter.
    pub fn skipped_names(&self) -> Vec<SkippedName> {
        self.skipped_names.clone()
    }

    /// Whether the token at `later` is laid out like a new statement, and not like more of what starts at `earlier`: it
    /// is the first of its line, and that line is indented no further.
    #[inline]
    pub fn is_laid_out_apart(&self, earlier: u32, later: u32) -> bool {
        let before = |offset: u32| self.text.as_bytes().get(..offset as usize).unwrap_or_default();
        let is_space = |byte: &&u8| matches!(byte, b' ' | b'\t');
        if !matches!(before(later).iter().rfind(|byte| !is_space(byte)), Some(b'\n' | b'\r')) {
            return false;
        }
        indentation_of_last_line(before(later)) <= indentation_of_last_line(before(earlier))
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
        let before = self.comments.partition_point(|comment| comment.span.end <= start);
        for comment in self.comments[..before].iter().rev() {
            let gap = Span { start: comment.span.end, end };
            if !gap.of(&self.text).trim_ascii().is_empty() {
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
