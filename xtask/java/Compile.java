import com.sun.source.util.JavacTask;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import javax.annotation.processing.Processor;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/**
 * Compiles the sources below one folder into another, which is on this JVM's class path with the libraries. Then each
 * line of standard input has pairs of paths, between tabs: a source, and the file to compile in its place. The
 * source's own classes are hidden meanwhile. Each time it prints "ok" or javac's first error.
 */
public class Compile extends ForwardingJavaFileManager<StandardJavaFileManager> {
    private static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();

    private final Map<Path, List<String>> classesBySource = new HashMap<>();
    private final Set<String> hidden = new HashSet<>();

    private Compile() {
        super(JAVAC.getStandardFileManager(null, null, StandardCharsets.UTF_8));
    }

    public static void main(String[] args) throws IOException {
        try (var compile = new Compile(); var walk = Files.walk(Path.of(args[0]))) {
            compile.fileManager.setLocationFromPaths(StandardLocation.CLASS_OUTPUT, List.of(Path.of(args[1])));
            System.out.println(compile.run(walk.filter(path -> path.toString().endsWith(".java")).toList(), true));
            var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
            for (String request; (request = requests.readLine()) != null; ) {
                System.out.println(compile.check(request.split("\t")));
            }
        }
    }

    private String check(String[] pairs) throws IOException {
        hidden.clear();
        var files = new ArrayList<Path>();
        for (int at = 0; at < pairs.length; at += 2) {
            hidden.addAll(classesBySource.getOrDefault(Path.of(pairs[at]), List.of()));
            files.add(Path.of(pairs[at + 1]));
        }
        try {
            return run(files, false);
        } catch (IllegalStateException crash) {
            // javac can fail on code with errors. That code has not compiled either way.
            return "javac crashed: " + String.valueOf(crash.getCause()).replaceAll("\\s+", " ");
        }
    }

    private String run(List<Path> files, boolean writesClasses) throws IOException {
        var processors = ServiceLoader.load(Processor.class).stream().map(ServiceLoader.Provider::get).toList();
        var options = List.of("-nowarn", "-Xlint:none", processors.isEmpty() ? "-proc:none" : "-proc:full");
        var sources = fileManager.getJavaFileObjectsFromPaths(
                files.stream().filter(path -> !path.endsWith("module-info.java")).toList());
        var problems = new DiagnosticCollector<JavaFileObject>();
        var task = (JavacTask) JAVAC.getTask(null, this, problems, options, null, sources);
        task.setProcessors(processors);
        if (writesClasses) {
            task.call();
        } else {
            task.analyze();
        }
        var errors = problems.getDiagnostics().stream().filter(problem -> problem.getKind() == Diagnostic.Kind.ERROR);
        return errors.findFirst().map(error -> error.toString().replaceAll("\\s+", " ")).orElse("ok");
    }

    @Override
    public JavaFileObject getJavaFileForOutput(Location location, String name, JavaFileObject.Kind kind, FileObject source)
            throws IOException {
        classesBySource.computeIfAbsent(Path.of(source.toUri()), path -> new ArrayList<>()).add(name);
        return super.getJavaFileForOutput(location, name, kind, source);
    }

    @Override
    public Iterable<JavaFileObject> list(Location location, String name, Set<JavaFileObject.Kind> kinds, boolean recurse)
            throws IOException {
        var visible = new ArrayList<JavaFileObject>();
        for (var file : super.list(location, name, kinds, recurse)) {
            if (location != StandardLocation.CLASS_PATH || !hidden.contains(inferBinaryName(location, file))) {
                visible.add(file);
            }
        }
        return visible;
    }
}
