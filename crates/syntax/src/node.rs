//! A handle on one node of a [`Tree`]. Its parts have their names in [`crate::ast`].

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use thermos_index::Name;

use crate::lexer::escapes::Translated;
use crate::tree::RawNode;
use crate::{Kind, Span, Tree};

/// A node's number in its tree: less than [`Tree::node_count`], and greater than those of its children.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) u32);

impl NodeId {
    /// The one node that stands for every part that is left out.
    pub(crate) const EMPTY: Self = Self(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(crate) tree: &'t Tree,
    pub(crate) raw: &'t RawNode,
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.raw, other.raw)
    }
}

impl Eq for Node<'_> {}

impl<'t> Node<'t> {
    #[inline]
    pub fn id(self) -> NodeId {
        // A node is an element of the tree's vector, so its address gives its place there.
        let distance = std::ptr::from_ref(self.raw).addr() - self.tree.nodes.as_ptr().addr();
        NodeId((distance / size_of::<RawNode>()) as u32)
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.raw.kind
    }

    /// Whether it is in the text: neither left out nor missing.
    #[inline]
    pub fn is_present(self) -> bool {
        !matches!(self.raw.kind, Kind::Empty | Kind::Missing)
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
        if text.bytes().any(|byte| byte == b'\\')
            && let Some(translated) = Translated::of(text)
        {
            return Cow::Owned(translated.text);
        }
        Cow::Borrowed(text)
    }

    pub fn tree(self) -> &'t Tree {
        self.tree
    }

    /// The first call on a tree goes through all its nodes; later ones are look-ups.
    pub fn parent(self) -> Option<Node<'t>> {
        let parent = self.tree.parents()[self.id().index()];
        (parent != NodeId::EMPTY).then(|| self.tree.node(parent))
    }

    /// The nodes around this one, innermost first.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'t>> {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    /// The children that are written or missing, for a walk that does not care what each of them is.
    #[inline]
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'t>> + Clone + use<'t> {
        self.children_from::<Node>(0).filter(|child| child.kind() != Kind::Empty)
    }

    #[inline]
    pub(crate) fn extra(self) -> u32 {
        self.raw.extra
    }

    #[inline]
    pub(crate) fn child_count(self) -> usize {
        self.child_ids().len()
    }

    /// An empty node if there is no such child, as in a node that was cut off for its depth.
    #[inline]
    pub(crate) fn child(self, at: usize) -> Node<'t> {
        self.tree.node(self.child_ids().get(at).copied().unwrap_or(NodeId::EMPTY))
    }

    #[inline]
    pub(crate) fn optional_child(self, at: usize) -> Option<Node<'t>> {
        let id = *self.child_ids().get(at)?;
        (id != NodeId::EMPTY).then(|| self.tree.node(id))
    }

    #[inline]
    pub(crate) fn children_from<V>(self, first: usize) -> List<'t, V> {
        List { tree: self.tree, ids: self.child_ids().get(first..).unwrap_or_default(), view: PhantomData }
    }

    #[inline]
    pub(crate) fn child_ids(self) -> &'t [NodeId] {
        match self.raw.kind {
            Kind::Name => &[],
            _ => &self.tree.children[self.raw.data as u32 as usize..][..(self.raw.data >> 32) as usize],
        }
    }
}

/// An S-expression, with `_` for a part that is left out.
impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.kind() {
            Kind::Empty => f.write_str("_"),
            Kind::Missing => f.write_str("<missing>"),
            _ if self.child_count() == 0 => f.write_str(&self.text()),
            kind => {
                let with_details = format!("{kind:?}");
                write!(f, "({}", with_details.split(['(', ' ']).next().unwrap_or_default())?;
                for child in self.children_from::<Node>(0) {
                    write!(f, " {child:?}")?;
                }
                f.write_str(")")
            }
        }
    }
}

mod sealed {
    /// Makes a view of a node whose kind the grammar guarantees. Only this crate can name it.
    pub trait Wrap<'t> {
        fn wrap(node: super::Node<'t>) -> Self;
    }
}

pub(crate) use sealed::Wrap;

impl<'t> Wrap<'t> for Node<'t> {
    #[inline]
    fn wrap(node: Node<'t>) -> Self {
        node
    }
}

/// Neighbouring nodes, such as a call's arguments, each as a `V`.
#[derive(Clone)]
pub struct List<'t, V> {
    tree: &'t Tree,
    ids: &'t [NodeId],
    view: PhantomData<V>,
}

impl<V> List<'_, V> {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }
}

impl<'t, V: Wrap<'t>> Iterator for List<'t, V> {
    type Item = V;

    #[inline]
    fn next(&mut self) -> Option<V> {
        let id = self.ids.split_off_first()?;
        Some(V::wrap(self.tree.node(*id)))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.ids.len(), Some(self.ids.len()))
    }
}

impl<'t, V: Wrap<'t>> DoubleEndedIterator for List<'t, V> {
    #[inline]
    fn next_back(&mut self) -> Option<V> {
        let id = self.ids.split_off_last()?;
        Some(V::wrap(self.tree.node(*id)))
    }
}

impl<'t, V: Wrap<'t>> ExactSizeIterator for List<'t, V> {}
