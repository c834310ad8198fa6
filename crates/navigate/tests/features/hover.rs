use expect_test::expect;
use thermos_navigate::{Markup, Named};

use crate::fixture::{Fixture, definitions};

fn hover(text: &str, markup: Markup) -> String {
    Fixture::new(text).ask(|navigator, selection| navigator.hover(selection, markup)).unwrap().text
}

#[test]
fn javadoc_is_rendered_and_inherited() {
    let text = "interface I {
        /**
         * Finds {@code a<b>} in a {@link java.util.List list}. <p>Then <b>stops</b> &amp; returns:
         * <pre> {@code
         *   @Tag int x;
         *   int y;
         * }</pre>
         * @param key what to find
         * @return the {@linkplain #size()}
         */
        int find(String key); }
        class A implements I { /** {@inheritDoc} Quickly. */ @Override public int $0find(String key) { return 0; } }";
    expect![[r#"
        ```java
        // A
        public int find(String key)
        ```

        Finds `a<b>` in a `list`.

        Then **stops** \& returns:

        ```java
        @Tag int x;
        int y;
        ```

        Quickly.

        **Parameters:**

        - `key` what to find

        **Returns:** the size()"#]]
    .assert_eq(&hover(text, Markup::Markdown));
    expect![[r#"
        // A
        public int find(String key)

        Finds a<b> in a list.

        Then stops & returns:

        @Tag int x;
        int y;

        Quickly.

        Parameters:

        - key what to find

        Returns: the size()"#]]
    .assert_eq(&hover(text, Markup::Plain));
}

#[test]
fn source_text_cannot_become_a_command_an_image_or_html() {
    let text = "class A {\n/// [x](command:evil) ![y](http://h/p) <script>z</script> <a href=\"command:evil\">w</a>\n final String $0s = \"```\"; }";
    expect![[r#"
        ````java
        // A
        final String s = "```"
        ````

        x y \<script\>z\</script\> w"#]]
    .assert_eq(&hover(text, Markup::Markdown));
}

#[test]
fn a_local_shows_its_inferred_type() {
    let text = "import java.util.*; class A { void m(List<? extends A> l) { var $0v = List.of(l); } }";
    assert_eq!(hover(text, Markup::Plain), "List<? extends List<? extends A>> v");
}

/// The Markdown that follows the signature.
fn documentation(text: &str) -> String {
    hover(text, Markup::Markdown).split_once("\n```\n\n").unwrap_or_default().1.to_owned()
}

#[test]
fn var_shows_the_inferred_type_and_leads_to_its_class() {
    let text = "/** Holds one. */ class Box<T> { void m(Box<String> box) { $0var copy = box; } }";
    assert_eq!(hover(text, Markup::Plain), "Box<String>\n\nclass Box<T>\n\nHolds one.");
    assert_eq!(hover("class A { void m(int[] all) { for (v$0ar one : all) {} } }", Markup::Plain), "int");
    definitions("class «A { void m(A a) { $0var copy = a; } }");
}

#[test]
fn each_part_is_inherited_by_itself_and_parameters_by_their_position() {
    let text = "interface Store {
            /**
             * Writes.
             * @param <K> the kind of key
             * @param key where to put it
             * @param value what to put
             * @return whether it was new
             * @throws IllegalStateException if closed
             * @throws IllegalStateException if full
             * @throws java.io.IOException if the disk fails
             * @throws SecurityException if it is forbidden
             * @since 2
             */
            <K> boolean write(K key, String value) throws java.io.IOException;
        }
        class Disk implements Store {
            /**
             * Writes to the disk.
             * @param key {@inheritDoc}, never blank
             * @exception IllegalStateException {@inheritDoc}
             */
            public <T> boolean $0write(T value, String key) throws java.io.IOException { return true; }
        }";
    expect![[r#"
        Writes to the disk.

        **Type parameters:**

        - `<T>` the kind of key

        **Parameters:**

        - `value` where to put it
        - `key` what to put, never blank

        **Returns:** whether it was new

        **Throws:**

        - `IllegalStateException` if closed
        - `IllegalStateException` if full
        - `IOException` if the disk fails"#]]
    .assert_eq(&documentation(text));
}

#[test]
fn the_search_goes_through_all_above_the_superclass_first_unless_a_supertype_is_named() {
    let with_comment = |comment: &str| {
        documentation(&format!(
            "interface Far {{ /** Far. */ void run(); }}
            interface Middle extends Far {{}}
            interface Near {{ /** Near. */ void run(); }}
            interface Nearer extends Near {{ /** {{@inheritDoc}} Nearer. */ void run(); }}
            abstract class Base implements Middle {{}}
            class Job extends Base implements Nearer {{ {comment} public void $0run() {{}} }}"
        ))
    };
    assert_eq!(with_comment(""), "Far.");
    assert_eq!(with_comment("/** {@inheritDoc Nearer} {@inheritDoc Middle} Job. */"), "Near. Nearer. Far. Job.");
    assert_eq!(with_comment("/// {@inheritDoc Near} *Job.*\n"), "Near. *Job.*");
}

#[test]
fn an_interface_comes_before_object() {
    let text = "//- jdk/java/lang/Object.java
        package java.lang;
        public class Object { /** Any text. */ public String toString() { return null; } }
        //- A.java
        interface Named { /** {@return the name} */ String toString(); }
        class A { Named named = new Named() { public String $0toString() { return null; } }; }";
    assert_eq!(documentation(text), "Returns the name.\n\n**Returns:** the name");
}

#[test]
fn a_record_documents_its_components() {
    let record = "/** A point.\n @param x how far right */ record Point(int x) {}";
    assert_eq!(documentation(&format!("{record} class A {{ int i = new Point(1).$0x(); }}")), "how far right");
}

#[test]
fn values_are_worked_out() {
    let value = |field: &str| {
        documentation(&format!(
            "class Limits {{ static final int KB = 1 << 10; }} class A {{ /** {{@value}} */ static final {field}; }}"
        ))
    };
    assert_eq!(value("int $0X = 0x7fff_ffff"), "`2147483647`");
    assert_eq!(value("int $0X = -1 >>> 28"), "`15`");
    assert_eq!(value("long $0X = (2 + 2) * Limits.KB"), "`4096L`");
    assert_eq!(value("byte $0X = (byte) 255"), "`0xff`");
    assert_eq!(value("char $0X = 'a' + 1"), "`'b'`");
    assert_eq!(value("float $0X = 3 / 4f"), "`0.75f`");
    assert_eq!(value("double $0X = 1e10"), "`1.0E10`");
    assert_eq!(value(r#"String $0X = "a\n" + Limits.KB + '!'"#), r#"`"a\n1024!"`"#);
    assert_eq!(value("boolean $0X = 1 < 2"), "`1 < 2`");
    assert_eq!(value("int $0X = A.X + 1"), "`A.X + 1`");

    let text = "//- Limits.java
        class Limits { static final int KB = 1024; }
        //- A.java
        /** {@value #MIN}, {@value %04x #MAX}, {@value \"%d bytes\" Limits#KB}, {@value #NONE}. */
        class $0A { static final int MIN = 1, MAX = 64; }";
    assert_eq!(documentation(text), "`1`, `0040`, `1024 bytes`, `NONE`.");
}

#[test]
fn html_keeps_its_structure() {
    let text = r#"
        /**
         * {@summary Up to 2<sup>31</sup>-1,} or x<sub>k+1</sub> &times; &pi; &#x41; &none; in a List<String>.
         * See the {@index "user guide" for all} <a href="https://example.org/a b">here</a>, or
         * <a href="{@docRoot}/x.html">there</a>.<br>
         * @@ is no tag.
         * <h2>Steps</h2>
         * <ol start=2>
         *   <li>Open <i>it </i>up
         *     <ul><li>slowly<li>twice</ul>
         *   <li><pre>
         * @Override
         * a &lt; b</pre>
         * </ol>
         * <table><caption>Signs</caption>
         *   <tr><th>Kind<th>Sign<th>Means
         *   <tr><td rowspan=2>Logic<td>{@code |}<td>or
         *   <tr><td>{@code &}<td><p>and
         * </table>
         * @see java.util.List#get(int)
         */
        class $0A {}"#;
    expect![[r#"
        Up to 2³¹-1, or x\_(k+1) × π A \&none; in a List\<String\>. See the user guide [here](https://example.org/a%20b), or there.  
        @ is no tag.

        #### Steps

        2. Open *it* up

           - slowly
           - twice
        3. ```java
           @Override
           a < b
           ```

        Signs

        | Kind | Sign | Means |
        | --- | --- | --- |
        | Logic | \| | or |
        |  | `&` | and |

        **See also:**

        - `List.get(int)`"#]]
    .assert_eq(&documentation(text));
}

#[test]
fn markdown_keeps_its_structure() {
    let text = "class A {
        /// # Usage
        ///
        /// It is **fast**; see [the guide](https://example.org/guide), the [notes], [java.util.List#get(int)]
        /// and [a method][#run(int)]. {@code a*b*} is not `{@code c}`, and values[i] is [not a link].
        ///
        /// 1. open
        /// 2. close
        ///
        /// ```java
        /// @Override
        /// void x() {}
        /// ```
        /// The last sentence.
        ///
        /// | Key | Value |
        /// |-----|-------|
        /// | _a_ | 2<sup>8</sup> |
        ///
        /// [notes]: https://example.org/notes
        /// @param times how _often_
        void $0run(int times) {}
    }";
    expect![[r#"
        #### Usage

        It is **fast**; see [the guide](https://example.org/guide), the [notes](https://example.org/notes), `List.get(int)` and a method. `a*b*` is not `{@code c}`, and values\[i\] is \[not a link\].

        1. open
        2. close

        ```java
        @Override
        void x() {}
        ```

        The last sentence.

        | Key | Value |
        | --- | --- |
        | *a* | 2⁸ |

        **Parameters:**

        - `times` how *often*"#]]
    .assert_eq(&documentation(text));
}

#[test]
fn a_snippet_loses_its_markup() {
    let text = r#"
        /**
         * {@snippet lang=java :
         *   // @highlight region substring="greet"
         *   greet("Hello"); // @replace regex='".*"' replacement="..."
         *   // @replace substring=secret replacement=name :
         *   greet(secret);
         *   // @end
         *   @Tag int secret; // stays
         * }
         * {@snippet class=Demo region=setup}
         */
        class $0A {}"#;
    expect![[r#"
        ```java
        greet(...);
        greet(name);
        @Tag int secret; // stays
        ```

        ```java
        // See the snippet in Demo, region setup
        ```"#]]
    .assert_eq(&documentation(text));
}

/// Reads the hovers of jumbled comments as an editor would.
#[test]
fn no_comment_gives_html_an_image_or_a_link_that_leaves_the_web() {
    use pulldown_cmark::{Event, Options, Parser, Tag};

    const PIECES: &str = "<b>,</b>,<i>,<code>,</code>,<pre>,</pre>,<ul>,<ol>,<li>,</ul>,<table><tr><td>,<td>,<tr>,</table>,\
        <blockquote>,<h1>,</h1>,<br>,<p>,<sup>,<a href=https://e.org>,<a href=command:x>,</a>,<img src=x>,<script>,\
        {@code ,{@link A ,{@literal ,{@snippet :,},},`,``,```,~~~,\\,|,!,[,],[a]: command:x,(command:x),(https://e.org),\
        &lt;,&#96;,*,-,>,#,1.,é,a, ,    ,\t,\n,\n,\n\n,\n@param p ,\n@see ";
    let pieces: Vec<_> = PIECES.split(',').collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut files = String::new();
    for number in 0..300 {
        let jumble: String = (0..40).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let comment = match number % 2 {
            0 => format!("/** {jumble} */"),
            _ => format!("/// {}", jumble.replace('\n', "\n/// ")),
        };
        files += &format!("{comment}\nclass C{number} {{}}\n");
    }
    let hovers = Fixture::new(&files).query(|navigator| {
        let mut hovers = Vec::new();
        for number in 0..300 {
            let Named::One(class) = navigator.named(&format!("C{number}"))? else { panic!("no class {number}") };
            hovers.push(navigator.hover(&class, Markup::Markdown)?.unwrap().text);
        }
        Ok(hovers)
    });
    let mut links = 0;
    for text in hovers {
        for event in Parser::new_ext(&text, Options::ENABLE_TABLES) {
            match event {
                Event::Html(_) | Event::InlineHtml(_) | Event::Start(Tag::Image { .. }) => {
                    panic!("{event:?} in {text}")
                }
                Event::Start(Tag::Link { dest_url, .. }) => {
                    assert!(dest_url.starts_with("https://e.org"), "{dest_url} in {text}");
                    links += 1;
                }
                _ => {}
            }
        }
    }
    assert!(links > 0);
}
