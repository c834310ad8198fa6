//! The top of a file: its package, imports and module (JLS 7).

use thermos_index::Name;

use super::{Mark, Parser};
use crate::lexer::token::{Modifier, TokenKind};
use crate::{DirectiveKind, ImportKind, Kind};

const MODULE: Name = Name::fixed("module");
const OPEN: Name = Name::fixed("open");
const REQUIRES: Name = Name::fixed("requires");
const TRANSITIVE: Name = Name::fixed("transitive");
const EXPORTS: Name = Name::fixed("exports");
const OPENS: Name = Name::fixed("opens");
const USES: Name = Name::fixed("uses");
const PROVIDES: Name = Name::fixed("provides");

impl Parser<'_> {
    pub(super) fn unit(&mut self, len: u32) {
        self.repeat(|_| true, Self::top_level);
        self.finish(Mark { stack_len: 0, start: 0 }, Kind::Unit);
        if let Some(root) = self.nodes.last_mut() {
            root.span.end = len;
        }
    }

    fn top_level(&mut self) {
        let mark = self.mark();
        let first = self.scan_annotations(self.at);
        let keyword = first + usize::from(self.is_word(first, OPEN));
        match self.kind_at(first) {
            TokenKind::Package => {
                self.modifiers();
                self.bump();
                self.separated(TokenKind::Dot, Self::name);
                self.expect(TokenKind::Semi);
                self.finish(mark, Kind::Package);
            }
            TokenKind::Import if first == self.at => self.import(),
            _ if self.is_word(keyword, MODULE)
                && matches!(self.kind_at(keyword + 2), TokenKind::Dot | TokenKind::LBrace) =>
            {
                self.module()
            }
            _ => self.member(),
        }
    }

    fn import(&mut self) {
        let mark = self.mark();
        self.bump();
        let is_static = self.eat(TokenKind::Modifier(Modifier::Static));
        let is_module = self.ahead(1) == TokenKind::Ident && self.eat_word(MODULE);
        let mut on_demand = false;
        self.name();
        while !on_demand && self.eat(TokenKind::Dot) {
            on_demand = self.eat(TokenKind::Star);
            if !on_demand {
                self.name();
            }
        }
        self.expect(TokenKind::Semi);
        let kind = match (is_static, on_demand) {
            _ if is_module => ImportKind::Module,
            (false, false) => ImportKind::Single,
            (false, true) => ImportKind::OnDemand,
            (true, false) => ImportKind::Static,
            (true, true) => ImportKind::StaticOnDemand,
        };
        self.finish(mark, Kind::Import(kind));
    }

    fn module(&mut self) {
        let mark = self.mark();
        self.modifiers();
        self.eat_word(OPEN);
        self.bump();
        self.dotted_name();
        self.expect(TokenKind::LBrace);
        self.repeat(|parser| parser.peek() != TokenKind::RBrace, Self::directive);
        self.expect(TokenKind::RBrace);
        self.finish(mark, Kind::Module);
    }

    fn directive(&mut self) {
        let mark = self.mark();
        let keyword = self.token(self.at).name;
        if !matches!(keyword, REQUIRES | EXPORTS | OPENS | USES | PROVIDES) {
            return;
        }
        self.bump();
        let directive = match keyword {
            REQUIRES => self.requires_modifiers(),
            EXPORTS => DirectiveKind::Exports,
            OPENS => DirectiveKind::Opens,
            _ => DirectiveKind::Service,
        };
        let item = if directive == DirectiveKind::Service { Self::ty } else { Self::dotted_name };
        item(self);
        if self.eat_word(Name::fixed("to")) || self.eat_word(Name::fixed("with")) {
            self.separated(TokenKind::Comma, item);
        }
        self.expect(TokenKind::Semi);
        self.finish(mark, Kind::Directive(directive));
    }

    fn requires_modifiers(&mut self) -> DirectiveKind {
        let mut transitive = false;
        loop {
            // A module may itself be called `transitive` (JLS 3.9).
            let is_module_name = matches!(self.ahead(1), TokenKind::Semi | TokenKind::Dot);
            if !is_module_name && self.eat_word(TRANSITIVE) {
                transitive = true;
            } else if !self.eat(TokenKind::Modifier(Modifier::Static)) {
                return DirectiveKind::Requires { transitive };
            }
        }
    }

    fn dotted_name(&mut self) {
        self.list(TokenKind::Dot, Self::name);
    }
}
