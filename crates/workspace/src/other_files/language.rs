//! Which files besides Java's can use a class, judged by their paths alone.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Kotlin,
    Groovy,
    Scala,
    Jsp,
    /// Text that is read at run time or by a build, and names classes in full.
    Resource,
}

impl Language {
    /// That of the file `name` in the relative `folder`. `None` for Java, and for a file of no interest.
    pub(crate) fn of(folder: &str, name: &str) -> Option<Self> {
        let is_below = |wanted: &str| folder.split('/').any(|step| step == wanted);
        let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
        match extension {
            "java" | "class" | "jar" => None,
            "kt" | "kts" => Some(Self::Kotlin),
            "groovy" | "gradle" => Some(Self::Groovy),
            "scala" | "sbt" => Some(Self::Scala),
            "jsp" | "jspf" | "jspx" | "tag" | "tagx" => Some(Self::Jsp),
            "xml" | "fxml" | "xhtml" | "xsd" | "xjb" | "tld" | "properties" | "yaml" | "yml" | "conf" | "cfg"
            | "ini" | "MF" | "mf" | "bnd" | "pro" | "allowlist" => Some(Self::Resource),
            "json" if is_below("resources") => Some(Self::Resource),
            // A service file can have any name. `META-INF/resources` holds a web application's images and scripts.
            _ if is_below("META-INF") && !folder.contains("META-INF/resources") => Some(Self::Resource),
            _ => None,
        }
    }

    pub(crate) fn of_path(path: &str) -> Option<Self> {
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
        Self::of(folder, name)
    }
}

/// Whether `folder` is a root of resources or of another language's sources, as Maven and Gradle lay them out.
pub(crate) fn is_other_root(folder: &str) -> bool {
    let mut steps = folder.rsplit('/');
    matches!(steps.next(), Some("resources" | "kotlin" | "groovy" | "scala")) && steps.nth(1) == Some("src")
}
