//! The singular that Lombok makes of a collection's name. It is not always English: `cookies` gives `cooky`.

/// A plural with what takes its place. `None` means that Lombok does not guess.
type Rule = (&'static str, Option<&'static str>);

/// These count only as a whole word of the name: in `fieldMice`, but not in `pumice`.
const WORDS: &[Rule] = &[
    ("axes", None),
    ("crises", Some("crisis")),
    ("leaves", Some("leaf")),
    ("lice", Some("louse")),
    ("men", Some("man")),
    ("mice", Some("mouse")),
    ("news", None),
    ("testes", Some("testis")),
    ("women", Some("woman")),
];

/// These count alone, and at the end of any word.
const NOUNS: &[Rule] = &[
    ("alias", None),
    ("aliases", Some("alias")),
    ("analyses", Some("analysis")),
    ("bases", Some("base")),
    ("buses", Some("bus")),
    ("children", Some("child")),
    ("diagnoses", Some("diagnosis")),
    ("hives", Some("hive")),
    ("indices", Some("index")),
    ("matrices", Some("matrix")),
    ("minutiae", Some("minutia")),
    ("moves", Some("move")),
    ("movies", Some("movie")),
    ("octopodes", Some("octopus")),
    ("prognoses", Some("prognosis")),
    ("quizzes", Some("quiz")),
    ("saves", Some("save")),
    ("series", None),
    ("sexes", Some("sex")),
    ("shoes", Some("shoe")),
    ("species", None),
    ("statuses", Some("status")),
    ("synopses", Some("synopsis")),
    ("theses", Some("thesis")),
    ("vertices", Some("vertex")),
    ("zombies", Some("zombie")),
];

/// These count only after something else.
const ENDINGS: &[Rule] = &[
    ("axes", Some("axe")),
    ("ches", Some("ch")),
    ("ies", Some("y")),
    ("is", None),
    ("lves", Some("lf")),
    ("oes", Some("o")),
    ("rves", Some("rf")),
    ("s", Some("")),
    ("shes", Some("sh")),
    ("ss", None),
    ("sses", Some("ss")),
    ("tives", Some("tive")),
    ("us", None),
    ("ves", None),
    ("xes", Some("x")),
];

/// The longest rule that fits decides, and of two that are as long, the one for a whole word.
pub(super) fn singular_of(name: &str) -> Option<String> {
    let lowercase = name.to_ascii_lowercase();
    let start_of = |plural: &str| lowercase.strip_suffix(plural).map(str::len);
    let is_capital = |at: usize| name[at..].starts_with(char::is_uppercase);

    let words = WORDS.iter().filter(|(plural, _)| start_of(plural).is_some_and(|at| at == 0 || is_capital(at)));
    let nouns = NOUNS.iter().filter(|(plural, _)| start_of(plural).is_some());
    let endings = ENDINGS.iter().filter(|(plural, _)| start_of(plural).is_some_and(|at| at > 0));
    let (plural, singular) = words.chain(nouns).chain(endings).min_by_key(|(plural, _)| start_of(plural))?;

    let start = start_of(plural)?;
    let mut singular = String::from((*singular)?);
    if let Some(first) = singular.get_mut(..1).filter(|_| is_capital(start)) {
        first.make_ascii_uppercase();
    }
    Some(name[..start].to_owned() + &singular)
}
