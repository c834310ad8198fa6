//! The places that an answer may lack. `«` marks the possible ones.

use thermos_navigate::{Location, Possible, Reason};

use crate::fixture::Fixture;

#[track_caller]
fn with_reason(possible: Vec<Possible>, reason: Reason) -> Vec<Location> {
    assert!(possible.iter().all(|place| place.reason == reason), "{possible:#?}");
    possible.into_iter().map(|place| place.location).collect()
}

#[track_caller]
fn references(reason: Reason, text: &str) {
    Fixture::new(text).check(|it, at| Ok(with_reason(it.possible_references(at, &it.references(at, false)?)?, reason)));
}

#[track_caller]
fn implementations(reason: Reason, text: &str) {
    Fixture::new(text)
        .check(|it, at| Ok(with_reason(it.possible_implementations(at, &it.implementations(at)?)?, reason)));
}

#[test]
fn a_member_of_an_unknown_receiver_is_possible_if_it_has_the_shape() {
    references(
        Reason::UnknownReceiver,
        "
        //- Lamp.java
        public class Lamp {
            public int $2watts;
            public void $1glow() {}
        }
        //- Room.java
        interface Lamps extends absent.Repository<Lamp> {}
        class Room {
            void use(Lamp lamp, Lamps lamps, Room room) {
                lamp.glow();
                lamps.findAll().forEach(each -> each.«1glow());
                lamps.one().«1glow();
                Runnable later = lamps.one()::«1glow;
                int sum = lamps.one().«2watts + lamps.one().watts();
                lamps.one().glow(1);
                int field = lamps.one().glow;
                room.glow();
            }
        }",
    );
}

#[test]
fn access_rules_a_place_out() {
    references(
        Reason::UnknownReceiver,
        "
        //- p/Lamp.java
        package p;
        public class Lamp {
            private void $1hidden() { absent.Lamps.one().«1hidden(); }
            void $2local() {}
        }
        //- p/Near.java
        package p;
        class Near { void use(absent.Thing it) { it.hidden(); it.«2local(); } }
        //- q/Far.java
        package q;
        class Far { void use(absent.Thing it) { it.hidden(); it.local(); } }",
    );
}

#[test]
fn a_class_is_possible_unless_its_name_is_qualified_otherwise() {
    references(
        Reason::UnknownName,
        "
        //- p/Lamp.java
        package p;
        public class $0Lamp {}
        //- q/Unimported.java
        package q;
        class Unimported { «Lamp lamp = new «Lamp(); other.Lamp qualified; }
        //- q/Other.java
        package q;
        import other.Lamp;
        class Other { Lamp lamp; }",
    );
}

#[test]
fn a_guessed_call_is_a_possible_use_of_each_overload_that_could_win() {
    let text = "
        class Out {
            void $1put(int n) {}
            void $2put(String s) {}
            void $3put(Object o) {}
            void $4put(Object... all) {}
            void $5put(int a, int b) {}
            void go(absent.Source source) { «1«2«3«4put(source.name()); }
        }";
    references(Reason::GuessedOverload, text);
    assert_eq!(Fixture::new(text).ask(|it, at| it.references(at, false)), []);
}

#[test]
fn missing_classes_that_are_spelled_alike_settle_no_overload() {
    references(
        Reason::GuessedOverload,
        "
        class Out {
            void $1put(old.Artifact it) {}
            void $2put(next.Artifact it) {}
            void go(next.Artifact artifact) { «1«2put(artifact); }
        }",
    );
}

#[test]
fn a_guessed_definition_offers_every_candidate() {
    crate::fixture::definitions(
        "
        interface Listener {}
        class Screen extends absent.Activity {}
        class Out {
            void «1put(int n) {}
            void «1put(String s) {}
            void «2add(Object o) {}
            void «2add(Listener l) {}
            void add(String s) {}
            void «3show(Screen s) {}
            void show(Listener l) {}
            void go(absent.Source source, Screen screen) {
                $1put(source.name());
                $2add(screen);
                $3show(screen);
            }
        }",
    );
}

#[test]
fn nothing_rests_on_the_result_of_a_guess() {
    references(
        Reason::UnknownReceiver,
        "
        class Lamp { void $0glow() {} }
        class Shop {
            String find(int id) {}
            Lamp find(String name) {}
            void go(absent.Source source) { find(source.name()).«glow(); }
        }",
    );
}

#[test]
fn an_implicit_call_on_an_unknown_receiver_is_possible() {
    references(
        Reason::UnknownReceiver,
        "
        class Connection {
            public void $0close() {}
            void use(absent.Pool pool) {
                try (var «taken = pool.take()) {}
            }
        }",
    );
}

#[test]
fn a_missing_supertype_may_hide_an_implementation_and_its_calls() {
    implementations(
        Reason::MissingSupertype,
        "
        //- Task.java
        interface $1Task { void $2start(); }
        class Known implements Task { public void start() {} }
        //- Job.java
        class Job extends GeneratedJob {
            public void «2start() {}
            public void start(int delay) {}
        }
        //- Far.java
        class «1Far implements other.Task {}",
    );
    references(
        Reason::MissingSupertype,
        "
        interface Task { void $0start(); }
        class Known extends absent.Base implements Task { public void start() {} }
        class Job extends GeneratedJob { public void start() {} }
        class Use { void go(Job job, Known known) { job.«start(); known.start(); } }",
    );
}

#[test]
fn the_other_side_of_a_conflict_is_possible() {
    let lines = [
        "class A {",
        "    void $1glow(int $2level) {",
        "<<<<<<< ours",
        "        glow(level);",
        "=======",
        "        «1glow(«2level + 1);",
        ">>>>>>> theirs",
        "    }",
        "}",
    ];
    references(Reason::Conflict, &lines.join("\n"));
}

#[test]
fn what_the_parser_skipped_is_possible() {
    references(
        Reason::Skipped,
        "
        //- Lamp.java
        class Lamp { void $0glow() {} }
        //- Room.java
        class Room {
            void go(Lamp lamp) {
                log(\"never closed, lamp.«glow());
            }
        }",
    );
}

#[test]
fn whole_code_has_no_possible_places() {
    let fixture = Fixture::new("class A { void $0m() { m(); } } class B { void m() {} void n(String s) { s.m(); } }");
    assert_eq!(fixture.ask(|it, at| it.possible_references(at, &[])), []);
}
