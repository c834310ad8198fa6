//! A half-typed line costs its own statement only.

use crate::fixture::{Fixture, definitions};

#[test]
fn an_unfinished_line_leaves_the_next_declaration_alone() {
    for line in ["names.size", "names.", "names.get(0).", "String.", "size(names,", "if (names == null)"] {
        definitions(&format!(
            "class Shop {{
                int label;
                static class Tag {{ int «2length() {{ return 0; }} }}
                int size(java.util.List<String> names) {{
                    {line}
                    Tag «1label = new Tag();
                    return $1label.$2length();
                }}
            }}"
        ));
    }
}

#[test]
fn calls_after_an_unfinished_switch_are_references() {
    let fixture = Fixture::new(
        "class Stock { int $0level() { return 1; } }
        class Report {
            int print(Stock s, int kind) {
                switch (kind) {
                int a = s.«level();
                return a + s.«level();
            }
            int other(Stock s) { return s.«level(); }
        }",
    );
    fixture.check(|navigator, selection| navigator.references(selection, false));
}

#[test]
fn a_dot_at_the_end_of_a_line_does_not_qualify_the_next_statement() {
    definitions(
        "class Shop {
            static class «4Till { static void «5open() {} }
            Shop «2next;
            void «1close(String name) {
                name.
                $1close(name);
                name.
                $2next = null;
                name.
                $2next.$1close(name);
                name.
                this.$2next = null;
                name.
                $4Till.$5open();
            }
        }",
    );
}

#[test]
fn a_name_on_a_line_of_its_own_does_not_declare_what_the_next_assigns() {
    definitions(
        "class Shop {
            int «1count;
            void close(String «3name, int «2size) {
                $3name
                $1count = 1;
                String
                $2size = $1count;
                $2size++;
            }
        }",
    );
}

#[test]
fn valid_code_keeps_its_meaning_however_it_is_laid_out() {
    definitions(
        "class Shop {
            static class Till { int «1count; void «2close() {} }
            int count;
            void close() {}
            void m(Till till) {
                till.
                $1count = 1;
                till.
                $2close();
                int
                «3count = 2;
                $3count++;
            }
        }",
    );
}
