import com.sun.source.util.JavacTask;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.ToolProvider;

/** Reads folders from standard input, one a line. For each, prints "ok" or javac's first error. Arguments go to javac. */
public class Compile {
    public static void main(String[] args) throws IOException {
        var options = new ArrayList<>(List.of("-proc:none", "-nowarn"));
        options.addAll(List.of(args));
        var folders = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String folder; (folder = folders.readLine()) != null; ) {
            System.out.println(check(Path.of(folder), options));
        }
    }

    static String check(Path folder, List<String> options) throws IOException {
        var javac = ToolProvider.getSystemJavaCompiler();
        var problems = new DiagnosticCollector<JavaFileObject>();
        try (var manager = javac.getStandardFileManager(null, null, StandardCharsets.UTF_8); var walk = Files.walk(folder)) {
            var files = walk.filter(path -> path.toString().endsWith(".java") && !path.endsWith("module-info.java")).toList();
            ((JavacTask) javac.getTask(null, manager, problems, options, null, manager.getJavaFileObjectsFromPaths(files))).analyze();
            var errors = problems.getDiagnostics().stream().filter(problem -> problem.getKind() == Diagnostic.Kind.ERROR);
            return errors.findFirst().map(error -> error.toString().replaceAll("\\s+", " ")).orElse("ok");
        }
    }
}
