//! A crate's public API as lines, out of rustdoc's JSON. Each line is a promise: a compatible change only adds lines.
//!
//! That JSON has no stable format. So both trees are read with one toolchain, and whatever part of a signature is not
//! known here is printed as it stands.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

const STABLE_AUTO_TRAITS: [&str; 5] = ["Send", "Sync", "Unpin", "UnwindSafe", "RefUnwindSafe"];

pub(super) fn promises(file: &Path) -> Result<BTreeSet<String>> {
    let bytes = std::fs::read(file).with_context(|| format!("rustdoc has not written {}", file.display()))?;
    let json: Value = serde_json::from_slice(&bytes)?;
    let mut listing = Listing { json: &json, lines: BTreeSet::new(), listed: HashSet::new() };
    let root = listing.item(&json["root"]);
    let crate_name = name(root);
    listing.add_item(crate_name, root)?;
    // A type that no path leads to is still public if a public field or function hands it out.
    for item in json["index"].as_object().context("rustdoc's JSON has no index")?.values() {
        let is_type = matches!(kind(item), Some(("struct" | "enum", _)));
        if is_type && item["crate_id"] == 0 && !listing.listed.contains(&item["id"].to_string()) {
            listing.add_item(&format!("{crate_name}::_::{}", name(item)), item)?;
        }
    }
    ensure!(listing.lines.len() > 1, "{} lists nothing: has rustdoc's format changed?", file.display());
    Ok(listing.lines)
}

struct Listing<'j> {
    json: &'j Value,
    lines: BTreeSet<String>,
    /// The ids of the items that have their lines.
    listed: HashSet<String>,
}

impl<'j> Listing<'j> {
    /// Null for an item of another crate.
    fn item(&self, id: &Value) -> &'j Value {
        &self.json["index"][id.to_string()]
    }

    fn items(&self, ids: &Value) -> Vec<&'j Value> {
        elements(ids).iter().map(|id| self.item(id)).filter(|item| !item.is_null()).collect()
    }

    fn add_item(&mut self, path: &str, item: &'j Value) -> Result<()> {
        let (kind, inner) = kind(item).with_context(|| format!("{path} has no kind: has rustdoc's format changed?"))?;
        self.listed.insert(item["id"].to_string());
        let mut line = format!("{kind} {path}{}", self.show_parts(inner, &["generics"]));
        match kind {
            "module" => self.add_exports(path, inner)?,
            "function" => {
                line += &self.signature(inner)?;
                if inner["header"]["is_const"] == true {
                    self.lines.insert(format!("{path} is const"));
                }
            }
            "struct" | "variant" => self.add_fields(path, item, &inner["kind"])?,
            "enum" => {
                let variants = self.add_members(path, &inner["variants"])?;
                if !is_non_exhaustive(item) {
                    self.lines.insert(format!("{path} has exactly the variants {variants:?}"));
                }
            }
            "trait" => {
                line += &self.show_parts(inner, &["bounds", "is_unsafe", "is_dyn_compatible"]);
                self.add_members(path, &inner["items"])?;
                let required = self.items(&inner["items"]).into_iter().filter(|member| is_required(member));
                let required: BTreeSet<&str> = required.map(name).collect();
                self.lines.insert(format!("{path} requires exactly {required:?}"));
            }
            "struct_field" => line += &format!(": {}", self.show(inner)),
            "constant" | "static" | "type_alias" | "assoc_const" | "assoc_type" => {
                line += &self.show_parts(inner, &["type", "bounds"]);
            }
            _ => bail!("{path} is a {kind}, which this check cannot list yet"),
        }
        self.lines.insert(line);
        for block in self.items(&inner["impls"]).into_iter().chain(self.items(&inner["implementations"])) {
            self.add_impl(path, &block["inner"]["impl"])?;
        }
        Ok(())
    }

    fn add_exports(&mut self, path: &str, module: &Value) -> Result<()> {
        for item in self.items(&module["items"]) {
            let Some(("use", import)) = kind(item) else {
                self.add_item(&format!("{path}::{}", name(item)), item)?;
                continue;
            };
            let exported = format!("{path}::{}", name(import));
            let target = self.item(&import["id"]);
            if target.is_null() {
                self.lines.insert(format!("{exported} is {}", self.name_of(&import["id"])));
            } else if import["is_glob"] == true {
                self.add_exports(path, &target["inner"]["module"])?;
            } else {
                self.add_item(&exported, target)?;
            }
        }
        Ok(())
    }

    /// Returns their names.
    fn add_members(&mut self, path: &str, ids: &Value) -> Result<BTreeSet<&'j str>> {
        let mut names = BTreeSet::new();
        for member in self.items(ids) {
            self.add_item(&format!("{path}::{}", name(member)), member)?;
            names.insert(name(member));
        }
        Ok(names)
    }

    /// If all fields are public, others can write the type as a literal, which one more field would break.
    fn add_fields(&mut self, path: &str, item: &Value, shape: &Value) -> Result<()> {
        let named = shape.get("plain").or(shape.get("struct"));
        let ids = named.map_or(&shape["tuple"], |named| &named["fields"]);
        let has_private_fields = match named {
            Some(named) => named["has_stripped_fields"] == true,
            None => elements(ids).iter().any(Value::is_null),
        };
        let fields = self.add_members(path, ids)?;
        if !has_private_fields && !is_non_exhaustive(item) {
            self.lines.insert(format!("{path} has exactly the fields {fields:?}"));
        }
        Ok(())
    }

    fn add_impl(&mut self, path: &str, block: &Value) -> Result<()> {
        let implemented = &block["trait"];
        let generics = self.show_parts(block, &["generics"]);
        if implemented.is_null() {
            let arguments = self.show(&block["for"]["resolved_path"]["args"]);
            return self.add_members(&format!("{path}{arguments}{generics}"), &block["items"]).map(drop);
        }
        let is_unstable =
            block["is_synthetic"] == true && !STABLE_AUTO_TRAITS.iter().any(|stable| implemented["path"] == *stable);
        if is_unstable || block["is_negative"] == true || !block["blanket_impl"].is_null() {
            return Ok(());
        }
        let header = format!("impl {} for {}{generics}", self.show(implemented), self.show(&block["for"]));
        for member in self.items(&block["items"]) {
            if let Some(("assoc_type", associated)) = kind(member) {
                self.lines.insert(format!("{header}: {} = {}", name(member), self.show(&associated["type"])));
            }
        }
        self.lines.insert(header);
        Ok(())
    }

    /// Without the parameters' names, on which no caller depends.
    fn signature(&self, function: &Value) -> Result<String> {
        let inputs = function["sig"]["inputs"].as_array().context("a function has no inputs in rustdoc's JSON")?;
        let mut parameters = Vec::new();
        for input in inputs {
            let receiver = if input[0] == "self" { "self: " } else { "" };
            parameters.push(format!("{receiver}{}", self.show(&input[1])));
        }
        let result = self.show(&function["sig"]["output"]);
        let qualifiers = self.show_parts(&function["header"], &["is_unsafe", "is_async"]);
        Ok(format!("({}) -> ({result}){qualifiers}", parameters.join(", ")))
    }

    /// The crate and the item's name, so that it may move between private modules.
    fn name_of(&self, id: &Value) -> String {
        match elements(&self.json["paths"][id.to_string()]["path"]) {
            [crate_name, .., name] => format!("{}::{}", self.show(crate_name), self.show(name)),
            _ => name(self.item(id)).to_owned(),
        }
    }

    /// A type, a bound or a list of generics. What is absent, false or empty gives no text.
    fn show(&self, value: &Value) -> String {
        match value {
            Value::Null | Value::Bool(false) => String::new(),
            Value::String(text) => text.clone(),
            Value::Bool(true) | Value::Number(_) => value.to_string(),
            Value::Array(values) => values.iter().map(|value| self.show(value)).collect::<Vec<_>>().join(", "),
            Value::Object(parts) if parts.contains_key("id") => self.name_of(&value["id"]) + &self.show(&value["args"]),
            Value::Object(parts) => {
                let keys: Vec<&str> = parts.keys().map(String::as_str).collect();
                match keys[..] {
                    [key @ ("resolved_path" | "primitive" | "generic" | "type")] => self.show(&value[key]),
                    ["tuple"] => format!("({})", self.show(&value["tuple"])),
                    ["angle_bracketed"] => format!("<{}>", self.show(&value["angle_bracketed"])),
                    _ => self.show_parts(value, &keys).trim_start().to_owned(),
                }
            }
        }
    }

    fn show_parts(&self, object: &Value, keys: &[&str]) -> String {
        let mut text = String::new();
        for key in keys {
            let part = self.show(&object[key]);
            if !part.is_empty() {
                text += &format!(" {key}({part})");
            }
        }
        text
    }
}

/// The item's kind, and what is particular to that kind.
fn kind(item: &Value) -> Option<(&str, &Value)> {
    let (kind, inner) = item["inner"].as_object()?.iter().next()?;
    Some((kind, inner))
}

fn name(item: &Value) -> &str {
    item["name"].as_str().unwrap_or_default()
}

fn elements(array: &Value) -> &[Value] {
    array.as_array().map_or(&[], Vec::as_slice)
}

fn is_non_exhaustive(item: &Value) -> bool {
    elements(&item["attrs"]).iter().any(|attribute| attribute == "non_exhaustive")
}

/// Whether each implementation of a trait must supply this member.
fn is_required(member: &Value) -> bool {
    match kind(member) {
        Some(("function", function)) => function["has_body"] != true,
        Some(("assoc_const", constant)) => constant["value"].is_null(),
        _ => true,
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::process::Command;

    use super::*;
    use crate::tools;

    const RELEASED: &str = "
        mod first { pub struct Moved; }
        pub use first::Moved;
        pub fn parameter(count: u32) {}
        pub fn result() -> Option<u32> { None }
        pub fn bound(value: impl Clone) {}
        pub fn removed() {}
        pub const fn constant() {}
        #[derive(Clone)] pub struct Derived(u8);
        pub struct Literal { pub a: u8 }
        #[non_exhaustive] pub struct Open { pub b: u8 }
        pub struct Shared(std::sync::Arc<u8>);
        impl Shared { pub fn get(&self, moved: Moved) {} }
        pub enum Closed { A }
        pub trait Record { fn kind(); }
    ";

    /// The released lines that the edits make untrue.
    fn broken_by(edits: &[(&str, &str)]) -> Vec<String> {
        let mut edited = RELEASED.to_owned();
        for (from, to) in edits {
            assert!(edited.contains(from), "{from}");
            edited = edited.replace(from, to);
        }
        promises_of(RELEASED).difference(&promises_of(&edited)).cloned().collect()
    }

    fn promises_of(source: &str) -> BTreeSet<String> {
        let folder = tempfile::tempdir().unwrap();
        tools::write(&folder.path().join("a.rs"), source).unwrap();
        let mut rustdoc = Command::new(super::super::rustdoc_json());
        tools::output(rustdoc.args(["a.rs", "--edition=2024", "--crate-type=lib"]).current_dir(&folder)).unwrap();
        promises(&folder.path().join("doc/a.json")).unwrap()
    }

    #[test]
    fn each_kind_of_break_loses_a_line() {
        let breaks = [
            ("count: u32", "count: u64", "a::parameter("),
            ("Option<u32>", "Option<u64>", "a::result("),
            ("impl Clone", "impl Copy", "a::bound "),
            ("pub fn removed", "fn removed", "a::removed("),
            ("const fn", "fn", "a::constant is const"),
            ("#[derive(Clone)]", "", "Clone for a::Derived"),
            ("pub a: u8", "pub a: u8, pub c: u8", "a::Literal has exactly"),
            ("pub b: u8", "pub b: i8", "a::Open::b: u8"),
            ("sync::Arc", "rc::Rc", "Send for a::Shared"),
            ("&self", "&mut self", "a::Shared::get("),
            ("{ A }", "{ A, B }", "a::Closed has exactly"),
            ("fn kind();", "fn kind(); fn size();", "a::Record requires"),
        ];
        let broken = broken_by(&breaks.map(|(from, to, _)| (from, to)));
        for (_, _, line) in breaks {
            assert!(broken.iter().any(|broken| broken.contains(line)), "{line} is not in {broken:#?}");
        }
    }

    #[test]
    fn additions_moves_and_other_parameter_names_lose_none() {
        let edits = [
            ("first", "second"),
            ("count", "number"),
            ("pub fn removed", "pub fn added() {} pub const fn removed"),
            ("pub b: u8", "pub b: u8, pub c: u8"),
            ("fn kind();", "fn kind(); fn size() {}"),
        ];
        assert_eq!(broken_by(&edits), [""; 0]);
    }
}
