import com.sun.source.tree.*;
import com.sun.source.util.*;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Type;
import com.sun.tools.javac.tree.JCTree;
import com.sun.tools.javac.tree.TreeInfo;
import java.io.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.*;
import java.util.stream.Collectors;
import javax.lang.model.type.TypeMirror;
import javax.tools.*;

/**
 * Prints the type that javac gives every expression in a source tree, in the notation of `thermos debug types`.
 *
 * A line without a tab names a file. Each line after it is an expression of that file: start, end, kind of tree and
 * type, with tabs between them. Offsets count bytes of UTF-8.
 */
public class TypeOracle extends TreeScanner<Void, Void> {
    final CompilationUnitTree unit;
    final SourcePositions positions;
    final PrintWriter out;
    final int[] byteOffsets;
    /** javac copies a record component's annotations to the members that it derives. */
    final Set<List<Long>> printedSpans = new HashSet<>();
    final Set<Tree> heads = new HashSet<>();

    TypeOracle(CompilationUnitTree unit, SourcePositions positions, PrintWriter out) throws IOException {
        this.unit = unit;
        this.positions = positions;
        this.out = out;
        byteOffsets = byteOffsets(unit.getSourceFile().getCharContent(true));
    }

    /** Arguments: ROOT [javac options]. */
    public static void main(String[] args) throws IOException {
        Path root = Path.of(args[0]).toRealPath();
        List<Path> files;
        try (var walk = Files.walk(root)) {
            files = walk.filter(path -> path.toString().endsWith(".java") && !path.endsWith("module-info.java")).sorted().toList();
        }
        // Otherwise the parser makes one literal of "a" + "b".
        var options = new ArrayList<>(List.of("-XDallowStringFolding=false"));
        options.addAll(List.of("-proc:none", "-nowarn", "-XDshould-stop.ifError=FLOW"));
        options.addAll(List.of(args).subList(1, args.length));

        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        var manager = javac.getStandardFileManager(null, null, StandardCharsets.UTF_8);
        var problems = new DiagnosticCollector<JavaFileObject>();
        var task = (JavacTask) javac.getTask(null, manager, problems, options, null, manager.getJavaFileObjectsFromPaths(files));
        var units = task.parse();
        task.analyze();

        var out = new PrintWriter(new BufferedWriter(new OutputStreamWriter(System.out, StandardCharsets.UTF_8)));
        for (var unit : units) {
            out.println(root.relativize(Path.of(unit.getSourceFile().toUri())));
            new TypeOracle(unit, Trees.instance(task).getSourcePositions(), out).scan(unit, null);
        }
        out.flush();
        var errors = problems.getDiagnostics().stream().filter(problem -> problem.getKind() == Diagnostic.Kind.ERROR).toList();
        errors.stream().limit(3).forEach(System.err::println);
        System.err.printf("%d files, %d javac errors%n", files.size(), errors.size());
    }

    /** For each offset in UTF-16 units, the one in bytes. */
    static int[] byteOffsets(CharSequence text) {
        int[] offsets = new int[text.length() + 1];
        for (int i = 0; i < text.length(); i++) {
            char unit = text.charAt(i);
            int bytes = 3;
            if (unit < 0x80) bytes = 1;
            else if (unit < 0x800 || Character.isSurrogate(unit)) bytes = 2;
            offsets[i + 1] = offsets[i] + bytes;
        }
        return offsets;
    }

    @Override public Void scan(Tree tree, Void v) {
        Tree head = head(tree);
        if (head instanceof ParenthesizedTree) heads.add(head);
        if (isExpression(tree) && !heads.contains(tree)) print((JCTree) tree);
        return super.scan(tree, v);
    }

    /** The parentheses after `if` and the like belong to the statement. javac keeps them as if they were an expression. */
    static Tree head(Tree tree) {
        if (tree instanceof IfTree statement) return statement.getCondition();
        if (tree instanceof WhileLoopTree statement) return statement.getCondition();
        if (tree instanceof DoWhileLoopTree statement) return statement.getCondition();
        if (tree instanceof SynchronizedTree statement) return statement.getExpression();
        if (tree instanceof SwitchTree statement) return statement.getExpression();
        if (tree instanceof SwitchExpressionTree expression) return expression.getExpression();
        return null;
    }

    @Override public Void visitImport(ImportTree tree, Void v) {
        return null;
    }

    /** To javac, `name = value` in an annotation is an assignment. Only the value is an expression. */
    @Override public Void visitAnnotation(AnnotationTree tree, Void v) {
        for (ExpressionTree argument : tree.getArguments()) {
            scan(argument instanceof AssignmentTree pair ? pair.getExpression() : argument, v);
        }
        return null;
    }

    /** javac makes up a `new` for an enum constant, and gives it the span of the arguments and the body. */
    @Override public Void visitVariable(VariableTree tree, Void v) {
        Symbol variable = ((JCTree.JCVariableDecl) tree).sym;
        if (variable == null || !variable.isEnum()) return super.visitVariable(tree, v);
        scan(tree.getModifiers(), v);
        return visitNewClass((NewClassTree) tree.getInitializer(), v);
    }

    /** javac's class for expressions also covers annotations and the names of types, packages and methods. */
    static boolean isExpression(Tree tree) {
        if (!(tree instanceof ExpressionTree)) return false;
        return switch (tree.getKind()) {
            case IDENTIFIER, MEMBER_SELECT -> TreeInfo.symbol((JCTree) tree) instanceof Symbol.VarSymbol;
            case ANNOTATION, TYPE_ANNOTATION, ANNOTATED_TYPE, PRIMITIVE_TYPE, ARRAY_TYPE, PARAMETERIZED_TYPE, UNION_TYPE,
                INTERSECTION_TYPE, UNBOUNDED_WILDCARD, EXTENDS_WILDCARD, SUPER_WILDCARD -> false;
            default -> true;
        };
    }

    void print(JCTree expression) {
        long start = positions.getStartPosition(unit, expression);
        long end = positions.getEndPosition(unit, expression);
        boolean isWritten = end >= 0;
        if (isWritten && printedSpans.add(List.of(start, end))) {
            String span = byteOffsets[(int) start] + "\t" + byteOffsets[(int) end];
            out.println(span + "\t" + expression.getKind() + "\t" + display(expression.type));
        }
    }

    static String display(TypeMirror mirror) {
        Type type = (Type) mirror;
        if (type == null || type.isErroneous()) return "<error>";
        if (type instanceof Type.CapturedType capture) return "capture of " + display(capture.wildcard);
        if (type instanceof Type.WildcardType wildcard) return displayWildcard(wildcard);
        if (type instanceof Type.ArrayType array) return display(array.elemtype) + "[]";
        if (type instanceof Type.IntersectionClassType intersection) return displayAll(intersection.getBounds(), " & ");
        // The parameter of a multi-catch has the least upper bound of the alternatives (JLS 14.20).
        if (type instanceof Type.UnionClassType union) return display(union.tsym.type);
        if (type instanceof Type.ClassType declared) return displayClass(declared);
        return switch (type.getKind()) {
            case NULL -> "null";
            case TYPEVAR -> type.tsym.name.toString();
            default -> type.getKind().name().toLowerCase(Locale.ROOT);
        };
    }

    static String displayAll(List<? extends TypeMirror> types, String separator) {
        return types.stream().map(TypeOracle::display).collect(Collectors.joining(separator));
    }

    static String displayWildcard(Type.WildcardType wildcard) {
        if (wildcard.getSuperBound() != null) return "? super " + display(wildcard.getSuperBound());
        if (wildcard.getExtendsBound() == null) return "?";
        String bound = display(wildcard.getExtendsBound());
        // `? extends Object` is the same as `?` (JLS 4.5.1).
        return bound.equals("java.lang.Object") ? "?" : "? extends " + bound;
    }

    static String displayClass(Type.ClassType type) {
        var symbol = (Symbol.ClassSymbol) type.tsym;
        if (symbol.isAnonymous()) {
            Type base = symbol.getInterfaces().isEmpty() ? symbol.getSuperclass() : symbol.getInterfaces().get(0);
            return "<anonymous " + display(base) + ">";
        }
        String name = symbol.getQualifiedName().toString();
        if (symbol.owner instanceof Symbol.ClassSymbol && type.getEnclosingType() instanceof Type.ClassType outer) {
            name = display(outer) + "." + symbol.name;
        }
        if (type.getTypeArguments().isEmpty()) return name;
        return name + "<" + displayAll(type.getTypeArguments(), ", ") + ">";
    }
}
