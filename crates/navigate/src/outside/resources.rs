//! Classes, members and packages in resources, and in the strings of other languages.

use super::names::{Class, Form, Spelling};
use super::text::{Spot, first_dotted, first_word, is_word_char, last_dotted, last_word, spots, tail};
use super::{Hit, Uses};

/// What logging frameworks put before the name of a logger, which is mostly that of a class.
const LOGGER_PREFIXES: [&str; 4] = ["logging.level.", "log4j.logger.", "log4j.category.", "log4j.additivity."];
/// The attributes in which MyBatis takes a simple name for an alias.
const ALIAS_ATTRIBUTES: [&str; 5] = ["resultType", "parameterType", "type", "ofType", "javaType"];
/// The attributes whose values are names of other things than members.
const FOREIGN_ATTRIBUTES: [&str; 7] = ["id", "column", "ref", "class", "type", "scope", "android:id"];
pub(super) const CLICK_ATTRIBUTE: &str = "android:onClick";
const MAX_EXPRESSION: usize = 200;

pub(super) struct Resource<'t> {
    text: &'t str,
    is_mapper: bool,
    is_android: bool,
    is_pom: bool,
}

impl<'t> Resource<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self {
            text,
            is_mapper: text.contains("<mapper") && text.contains("namespace"),
            is_android: text.contains("schemas.android.com"),
            is_pom: text.contains("<modelVersion>"),
        }
    }

    pub(super) fn class(&self, class: &Class) -> Vec<Hit> {
        spots(self.text, &class.name).filter_map(|spot| self.class_at(class, spot)).collect()
    }

    fn class_at(&self, class: &Class, spot: Spot) -> Option<Hit> {
        let mut before = spot.before;
        for outer in class.outer.iter().rev() {
            before = before.strip_suffix(['.', '$'])?.strip_suffix(outer.as_str())?;
        }
        let hit = |before: &str, is_certain| Hit {
            qualified: before.len()..spot.range().end,
            is_certain,
            ..Hit::at(spot.range(), Uses::default())
        };
        if class.package.is_empty() {
            // Such a name is a word like any other.
            return is_whole_value(before, spot.after).then(|| hit(before, false));
        }
        if let Some(before) = before.strip_suffix('.').and_then(|it| it.strip_suffix(&class.package)) {
            let starts_well = starts_a_name(before, &class.package)?;
            return Some(hit(before, starts_well && self.ends_a_name(class, spot.after)));
        }
        if let Some(before) = before.strip_suffix('/').and_then(|it| it.strip_suffix(&class.package.replace('.', "/")))
        {
            // `shop/OrderMapper.xml` is another file.
            let is_class_file = matches!(first_dotted(spot.after), "" | ".class" | ".java");
            return (is_class_file && matches!(last_word(before), "" | "L")).then(|| hit(before, false));
        }
        let before_qualifier = &before[..before.len() - last_dotted(before).len()];
        self.is_short_name(class, before, spot.after).then(|| hit(before_qualifier, false))
    }

    /// Whether what follows leaves no doubt that the name is the class's. `shop.Cart.size` may be a key that Java code
    /// has in a string.
    fn ends_a_name(&self, class: &Class, after: &str) -> bool {
        let Some(rest) = after.strip_prefix(['.', '$', '-']) else { return true };
        let next = first_word(rest);
        if next.is_empty() {
            return true;
        }
        let is_member = next == "class" || class.members.iter().any(|member| member == next);
        !after.starts_with('-') && (is_member || (self.is_mapper && after.starts_with('.')))
    }

    /// A name that is relative to an Android application's package, or an alias of MyBatis.
    fn is_short_name(&self, class: &Class, before: &str, after: &str) -> bool {
        let qualifier = last_dotted(before);
        let Some(attribute) = attribute_of(&before[..before.len() - qualifier.len()], after) else { return false };
        match qualifier.strip_suffix('.') {
            Some(relative) => {
                let is_relative = relative.is_empty() || relative.starts_with('.');
                self.is_android && class.is_in_workspace && is_relative && class.package.ends_with(relative)
            }
            None => self.is_mapper && class.is_in_workspace && ALIAS_ATTRIBUTES.contains(&attribute),
        }
    }

    /// `classes` have the member.
    pub(super) fn member(&self, spellings: &[Spelling], classes: &[Class]) -> Vec<Hit> {
        let named: Vec<_> = classes.iter().flat_map(|class| self.class(class)).collect();
        let mut ends: Vec<_> = named.iter().map(|hit| hit.name.end).collect();
        ends.sort_unstable();
        let mut hits = Vec::new();
        for spelling in spellings {
            for spot in spots(self.text, &spelling.word) {
                let qualifier = spot.before.strip_suffix("::").or(spot.before.strip_suffix(['.', '#', '@']));
                let follows_class = qualifier.is_some_and(|it| ends.binary_search(&it.len()).is_ok());
                let is_handler = spelling.form == Form::Method && is_click_handler(spot);
                if follows_class || is_handler || (!named.is_empty() && self.could_be_member(spelling.form, spot)) {
                    hits.push(Hit::at(spot.range(), Uses { could_call: self.is_mapper, could_implement: false }));
                }
            }
        }
        hits
    }

    fn could_be_member(&self, form: Form, spot: Spot) -> bool {
        if self.is_pom {
            return false;
        }
        if let Some(attribute) = attribute_of(spot.before, spot.after) {
            let is_statement = self.is_mapper && matches!(attribute, "id" | "select");
            return match form {
                Form::Method => is_statement || !(FOREIGN_ATTRIBUTES.contains(&attribute) || attribute == "property"),
                _ => !is_statement && !FOREIGN_ATTRIBUTES.contains(&attribute),
            };
        }
        let is_enclosed = |open, close| spot.before.ends_with(open) && spot.after.starts_with(close);
        // The text of an element, a string of JSON, and a handler of FXML.
        if is_enclosed(">", "</") || is_enclosed("\"", "\"") || is_enclosed("\"#", "\"") {
            return !spot.after.starts_with("\":") || form != Form::Method;
        }
        if self.is_in_expression(spot) {
            return match form {
                Form::Method => spot.after.starts_with(['(', '}']) && spot.before.ends_with('.'),
                Form::Field | Form::Read => !spot.after.starts_with('('),
                Form::Write => false,
            };
        }
        // Spring's `p:colour="red"`, and an element that Logback or JAXB maps to a property.
        let is_element = spot.before.ends_with('<') && spot.after.starts_with('>');
        form == Form::Write && (is_element || is_enclosed(" p:", "=") || is_enclosed(" p:", "-ref="))
    }

    /// In `#{…}`, or in the `${…}` or the `test` of a mapper. Elsewhere `${…}` is mostly a setting's key.
    fn is_in_expression(&self, spot: Spot) -> bool {
        let near = tail(spot.before, MAX_EXPRESSION);
        let is_open = |open: &str, close: char| near.rsplit_once(open).is_some_and(|(_, rest)| !rest.contains(close));
        is_open("#{", '}') || (self.is_mapper && (is_open("${", '}') || is_open("test=\"", '"')))
    }

    /// `has_class` tells whether the package has a top-level class of some name.
    pub(super) fn package(&self, package: &str, has_class: impl Fn(&str) -> bool) -> Vec<Hit> {
        let mut hits = Vec::new();
        for spot in spots(self.text, package) {
            let Some(starts_well) = starts_a_name(spot.before, package) else { continue };
            let next = spot.after.strip_prefix('.').map_or("", first_word);
            if has_class(next) {
                hits.push(Hit { is_certain: starts_well, ..Hit::at(spot.range(), Uses::default()) });
            } else if starts_well && could_be_package(spot, next) {
                hits.push(Hit::at(spot.range(), Uses::default()));
            }
        }
        hits
    }
}

/// Android looks it up in whichever activity shows the layout.
fn is_click_handler(spot: Spot) -> bool {
    attribute_of(spot.before, spot.after) == Some(CLICK_ATTRIBUTE)
}

/// Whether a name that no class of the package follows could be the package. A subpackage is another one.
fn could_be_package(spot: Spot, next: &str) -> bool {
    let is_pattern = spot.after.starts_with(".*") || spot.after.starts_with("..");
    let line = spot.line_before();
    if !spot.word.contains('.') {
        return is_pattern || (is_whole_value(spot.before, spot.after) && line.to_lowercase().contains("package"));
    }
    let is_coordinate = line.ends_with("<groupId>") || spot.after.starts_with([':', '-']) && !line.trim().is_empty();
    !is_coordinate && (next.is_empty() || next.starts_with(char::is_uppercase))
}

/// Whether a qualified name in `package` certainly starts after `before`. `None` if it does not: after a dot, only a
/// package of several words is more than chance.
fn starts_a_name(before: &str, package: &str) -> Option<bool> {
    if before.ends_with(is_word_char) {
        // A system property.
        return before.ends_with("-D").then_some(false);
    }
    // The end of a path or a URL. Only a service file changes its name with the class.
    if before.strip_suffix('/').is_some_and(|folder| folder.ends_with(is_word_char)) {
        return Some(tail(before, MAX_EXPRESSION).rsplit(char::is_whitespace).next()?.contains("META-INF/"));
    }
    let prefix = last_dotted(before);
    if prefix.trim_matches('.').is_empty() || LOGGER_PREFIXES.contains(&prefix) {
        return Some(true);
    }
    package.contains('.').then_some(false)
}

/// The name of the attribute whose whole value lies between `before` and `after`.
fn attribute_of<'t>(before: &'t str, after: &str) -> Option<&'t str> {
    let quote = after.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    let named = before.strip_suffix(quote)?.trim_end().strip_suffix('=')?.trim_end();
    tail(named, MAX_EXPRESSION).rsplit(char::is_whitespace).next()
}

fn is_whole_value(before: &str, after: &str) -> bool {
    let before = before.trim_end_matches(' ');
    let after = after.trim_start_matches(' ');
    let starts = before.is_empty() || before.ends_with(['"', '\'', '>', '=', ':', '\n']);
    starts && (after.is_empty() || after.starts_with(['"', '\'', '<', '\n', '\r']))
}

/// The part of a path that could be a class's name. Spring Boot adds `.imports`.
pub(super) fn service_name(path: &str) -> Option<&str> {
    let (folder, name) = path.rsplit_once('/')?;
    folder.split('/').any(|step| step == "META-INF").then(|| name.strip_suffix(".imports").unwrap_or(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each hit's qualified name, with `?` if it is not certain.
    fn show(text: &str, hits: Vec<Hit>) -> String {
        let shown = |hit: Hit| format!("{}{}", &text[hit.qualified], if hit.is_certain { "" } else { "?" });
        hits.into_iter().map(shown).collect::<Vec<_>>().join(" ")
    }

    fn class(outer: &[&str], name: &str) -> Class {
        Class {
            package: "my.shop".into(),
            outer: outer.iter().map(|name| name.to_string()).collect(),
            name: name.into(),
            members: vec!["Line".into(), "total".into()],
            is_in_workspace: true,
        }
    }

    #[test]
    fn only_a_whole_name_is_certain() {
        let cases = [
            ("cart=my.shop.Cart,\\", "my.shop.Cart"),
            ("<my.shop.Cart></my.shop.Cart>", "my.shop.Cart my.shop.Cart"),
            ("my.shop.Cart$Line my.shop.Cart.total()", "my.shop.Cart my.shop.Cart"),
            ("logging.level.my.shop.Cart=DEBUG", "my.shop.Cart"),
            ("my.shop.Cart.timeout=1", "my.shop.Cart?"),
            ("my.shop.Cart$Adaptive", "my.shop.Cart?"),
            ("META-INF/services/my.shop.Cart keys/my.shop.Cart", "my.shop.Cart my.shop.Cart?"),
            ("shaded.my.shop.Cart", "my.shop.Cart?"),
            ("my/shop/Cart.class my/shop/Cart.xml", "my/shop/Cart?"),
            ("Cart my.shop.Carts army.shop.Cart your.shop.Cart name=\"Cart\" name=\".Cart\"", ""),
            ("schemas.android.com a=\".Cart\" b=\".shop.Cart\" c=\".op.Cart\"", ".Cart? .shop.Cart?"),
            ("<mapper namespace='x'> resultType='Cart' id='Cart'", "Cart?"),
        ];
        for (text, expected) in cases {
            assert_eq!(show(text, Resource::new(text).class(&class(&[], "Cart"))), expected, "{text}");
        }
        let text = "my.shop.Cart$Line my.shop.Cart.Line my.shop.Line";
        assert_eq!(
            show(text, Resource::new(text).class(&class(&["Cart"], "Line"))),
            "my.shop.Cart$Line my.shop.Cart.Line"
        );
    }

    #[test]
    fn a_package_is_certain_before_one_of_its_classes() {
        let cases = [
            ("my.shop.Cart", "my.shop"),
            ("base-package=\"my.shop\" my.shop.* my.shop.Other", "my.shop? my.shop? my.shop?"),
            ("my.shop.web.Cart <groupId>my.shop</groupId> 'my.shop:core:1' my.shops", ""),
        ];
        for (text, expected) in cases {
            assert_eq!(show(text, Resource::new(text).package("my.shop", |name| name == "Cart")), expected, "{text}");
        }
    }
}
