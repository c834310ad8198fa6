use expect_test::expect;
use thermos_navigate::Markup;

use crate::fixture::Fixture;

fn hover(text: &str, markup: Markup) -> String {
    Fixture::new(text).ask(|navigator, selection| navigator.hover(selection, markup)).unwrap().text
}

#[test]
fn javadoc_is_rendered_and_inherited() {
    let text = "interface I {
        /**
         * Finds {@code a<b>} in a {@link java.util.List list}. <p>Then <b>stops</b> &amp; returns:
         * <pre>{@code
         *   @Tag int x;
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
        ```

        Quickly.

        **Parameters:**

        - `key` what to find

        **Returns:** the `size()`"#]]
    .assert_eq(&hover(text, Markup::Markdown));
    expect![[r#"
        // A
        public int find(String key)

        Finds a<b> in a list.

        Then stops & returns:

        @Tag int x;

        Quickly.

        Parameters:

        - key what to find

        Returns: the size()"#]]
    .assert_eq(&hover(text, Markup::Plain));
}

#[test]
fn source_text_cannot_become_a_link_an_image_or_html() {
    let text = "class A {\n/// [x](command:evil) ![y](http://h/p) <script>z</script> <a href=\"command:evil\">w</a>\n final String $0s = \"```\"; }";
    expect![[r#"
        ````java
        // A
        final String s = "```"
        ````

        x !y \<script\>z\</script\> w"#]]
    .assert_eq(&hover(text, Markup::Markdown));
}

#[test]
fn a_local_shows_its_inferred_type() {
    let text = "import java.util.*; class A { void m(List<? extends A> l) { var $0v = List.of(l); } }";
    assert_eq!(hover(text, Markup::Plain), "List<? extends List<? extends A>> v");
}
