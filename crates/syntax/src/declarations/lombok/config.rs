//! The settings in `lombok.config` that change what is generated.

use thermos_index::Name;

/// The default is that of a file with no `lombok.config` above it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Lombok {
    pub(super) accessors: Accessors,
    pub(super) no_is_prefix: bool,
    /// `uName` gives `getuName`, as the JavaBeans specification has it.
    pub(super) bean_capitals: bool,
    pub(super) log_field: Option<String>,
    pub(super) custom_log_type: Option<String>,
    /// With `*` for the class's name.
    pub(super) builder_class: Option<String>,
    digest: u64,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Accessors {
    pub(super) is_fluent: bool,
    /// If unset, it follows `is_fluent`.
    pub(super) chains: Option<bool>,
    pub(super) prefixes: Vec<String>,
}

impl Lombok {
    /// Later lines win.
    pub fn parse(text: &str) -> Self {
        let mut config = Self { digest: Name::of(text).0, ..Self::default() };
        for (key, operator, value) in settings(text) {
            let (is_on, text) =
                (value.eq_ignore_ascii_case("true"), Some(value.to_owned()).filter(|it| !it.is_empty()));
            match (key.strip_prefix("lombok.").unwrap_or_default(), operator) {
                ("accessors.fluent", _) => config.accessors.is_fluent = is_on,
                ("accessors.chain", _) => config.accessors.chains = text.map(|_| is_on),
                ("accessors.prefix", "+=") => config.accessors.prefixes.push(value.into()),
                ("accessors.prefix", _) => {
                    config.accessors.prefixes.retain(|prefix| operator == "-=" && prefix != value)
                }
                ("accessors.capitalization", _) => config.bean_capitals = value.eq_ignore_ascii_case("beanspec"),
                ("getter.noisprefix", _) => config.no_is_prefix = is_on,
                ("log.fieldname", _) => config.log_field = text,
                ("log.custom.declaration", _) => config.custom_log_type = custom_log_type(value),
                ("builder.classname", _) => config.builder_class = text,
                _ => {}
            }
        }
        config
    }

    /// Whether the files above this one are to be ignored.
    pub fn stops_bubbling(text: &str) -> bool {
        settings(text).any(|(key, _, value)| key == "config.stopbubbling" && value.eq_ignore_ascii_case("true"))
    }

    /// Zero for the default.
    pub fn digest(&self) -> u64 {
        self.digest
    }
}

/// Each line's key in lower case, its operator, and its value. `clear key` has neither.
fn settings(text: &str) -> impl Iterator<Item = (String, &str, &str)> {
    text.lines().map(str::trim).filter(|line| !line.starts_with('#')).filter_map(|line| {
        let cleared = line.strip_prefix("clear ").map(|key| (key, "", ""));
        let assigned = || {
            ["+=", "-=", "="]
                .into_iter()
                .find_map(|operator| line.split_once(operator).map(|(key, value)| (key, operator, value)))
        };
        cleared.or_else(assigned).map(|(key, operator, value)| (key.trim().to_lowercase(), operator, value.trim()))
    })
}

/// From `my.Logger my.Factory.get(TYPE)`, or with the type left out, the factory's class.
fn custom_log_type(declaration: &str) -> Option<String> {
    let head = declaration.split('(').next()?;
    Some(head.split_once(' ').or(head.rsplit_once('.'))?.0.into())
}
