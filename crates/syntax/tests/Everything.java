@Marked package all.of.it;

import java.util.*;
import static java.lang.Math.max;
import module java.base;

/** One of each construct. {@link Map#put(Object, Object)} */
public sealed abstract class Everything<T extends Comparable<T> & Cloneable> extends Base implements A, B<T> permits Sub {
    @interface Marked { int[] value() default {1, 2,}; Class<?> type() default void.class; Inner in() default @Inner(a = 1); }
    non-sealed class Sub extends Everything<T> { Sub(Everything<T> Everything.this, Base outer) { outer.<T>super(); } }
    enum Mode implements A { @Marked ON(1) { void flip() {} }, OFF, ; Mode(int... n) {} }
    record Pair<L, R>(L left, @Marked R... right) { Pair { assert left != null : "left"; } }
    interface Api { default void run() {} static <X> X of(X x)[] { return null; } }

    int record, sealed, permits[], module = 0x1F, big = 0b1_0, when;
    double real = 1e-3 + .5 + 0x1.8p+1 + 1.f + 0xE+1;
    char quote = '\'';
    String block = """
        a \""" b "" \
        """;
    java.util.@Marked List<? super @Marked int @Marked []> annotated;

    static { label: for (;;) { break label; } }

    <U> Everything(U u) throws Exception { int early = 1; <U>this(u, early); }

    synchronized Object statements(final Object o, String @Marked ... rest) {
        for (int i = 0, j[] = {}; i < j.length; i++, --i) continue;
        for (final var each : rest) do ; while (each == null);
        try (var in = open(); this.out;) { throw new Error(); } catch (final A | B e) { } finally { }
        synchronized (this) { record Local(int x) {} enum Kind { A } interface Api {} abstract class Helper {} }
        record = sealed - when >>> 2;
        module >>>= 1;
        Map<String, List<int[]>> map = new HashMap<>() {{ put("", null); }};
        Supplier<?> made[] = { int[]::new, ArrayList<String>::new, Everything.super::toString, () -> { return 1; } };
        BiFunction<A, B, ?> curried = (var a, var b) -> c -> (A & B) (d, e) -> !(a instanceof final String s) ? ~1 : -2L;
        switch (module) { case 1, 2: case (3): default: yield = 1; }
        return switch (o) {
            case Pair<?, ?>(String s, Pair(_, var _)) when s.isEmpty() -> int[].class;
            case Integer i when (i > 0) -> { yield (i) + 1; }
            case Mode.ON -> new int[i][];
            case null, default -> throw new Error();
        };
    }
}
