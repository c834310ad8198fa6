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
    pub(super) has_instance_log: bool,
    pub(super) custom_log_type: Option<String>,
    /// With `*` for the class's name.
    pub(super) builder_class: Option<String>,
    /// Builders collect `@Singular` elements with Guava's classes.
    pub(super) uses_guava: bool,
    pub(super) fields_are_final: bool,
    pub(super) fields_are_private: bool,
    /// The class that `@FieldNameConstants` generates.
    pub(super) constants_class: Option<String>,
    pub(super) uppercase_constants: bool,
    /// `@Data` and `@Value` add a private constructor without parameters.
    pub(super) has_extra_constructor: bool,
    digest: u64,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Accessors {
    pub(super) is_fluent: bool,
    /// If unset, it follows `is_fluent`.
    pub(super) chains: Option<bool>,
    pub(super) makes_final: bool,
    pub(super) prefixes: Vec<String>,
}

impl Lombok {
    /// Later lines win.
    pub fn parse(text: &str) -> Self {
        let mut config = Self { digest: Name::of(text).0, ..Self::default() };
        for Setting { key, operator, value } in settings(text) {
            let is_on = value.eq_ignore_ascii_case("true");
            let text = if value.is_empty() { None } else { Some(value.to_owned()) };
            match (key.strip_prefix("lombok.").unwrap_or_default(), operator) {
                ("accessors.fluent", _) => config.accessors.is_fluent = is_on,
                ("accessors.chain", _) => config.accessors.chains = text.map(|_| is_on),
                ("accessors.prefix", Operator::Add) => config.accessors.prefixes.push(value.into()),
                ("accessors.prefix", Operator::Remove) => config.accessors.prefixes.retain(|prefix| prefix != value),
                ("accessors.prefix", _) => config.accessors.prefixes.clear(),
                ("accessors.capitalization", _) => config.bean_capitals = value.eq_ignore_ascii_case("beanspec"),
                ("accessors.makefinal", _) => config.accessors.makes_final = is_on,
                ("getter.noisprefix", _) => config.no_is_prefix = is_on,
                ("log.fieldname", _) => config.log_field = text,
                ("log.fieldisstatic", _) => config.has_instance_log = value.eq_ignore_ascii_case("false"),
                ("log.custom.declaration", _) => config.custom_log_type = custom_log_type(value),
                ("builder.classname", _) => config.builder_class = text,
                ("singular.useguava", _) => config.uses_guava = is_on,
                ("fielddefaults.defaultfinal", _) => config.fields_are_final = is_on,
                ("fielddefaults.defaultprivate", _) => config.fields_are_private = is_on,
                ("fieldnameconstants.innertypename", _) => config.constants_class = text,
                ("fieldnameconstants.uppercase", _) => config.uppercase_constants = is_on,
                ("noargsconstructor.extraprivate", _) => config.has_extra_constructor = is_on,
                _ => {}
            }
        }
        config
    }

    /// Whether the files above this one are to be ignored.
    pub fn stops_bubbling(text: &str) -> bool {
        settings(text).any(|setting| setting.key == "config.stopbubbling" && setting.value.eq_ignore_ascii_case("true"))
    }

    /// The paths after `import`, which stand before the first setting.
    pub fn imports(text: &str) -> impl Iterator<Item = &str> {
        let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        lines.map_while(|line| line.strip_prefix("import ")).map(str::trim)
    }

    /// Zero for the default.
    pub fn digest(&self) -> u64 {
        self.digest
    }
}

#[derive(Clone, Copy)]
enum Operator {
    Assign,
    Add,
    Remove,
    Clear,
}

/// One line. `clear key` has an empty value.
struct Setting<'a> {
    /// In lower case.
    key: String,
    operator: Operator,
    value: &'a str,
}

fn settings(text: &str) -> impl Iterator<Item = Setting<'_>> {
    text.lines().map(str::trim).filter(|line| !line.starts_with('#')).filter_map(setting)
}

fn setting(line: &str) -> Option<Setting<'_>> {
    if let Some(key) = line.strip_prefix("clear ") {
        return Some(Setting { key: key.trim().to_lowercase(), operator: Operator::Clear, value: "" });
    }
    for (symbol, operator) in [("+=", Operator::Add), ("-=", Operator::Remove), ("=", Operator::Assign)] {
        if let Some((key, value)) = line.split_once(symbol) {
            return Some(Setting { key: key.trim().to_lowercase(), operator, value: value.trim() });
        }
    }
    None
}

/// From `my.Logger my.Factory.get(TYPE)`, or with the type left out, the factory's class.
fn custom_log_type(declaration: &str) -> Option<String> {
    let head = declaration.split('(').next()?;
    let (ty, _) = head.split_once(' ').or(head.rsplit_once('.'))?;
    Some(ty.into())
}
