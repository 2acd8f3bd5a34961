// This file is only for Spring Boot 4.
package dev.graceful.it.docs;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import javax.lang.model.element.Modifier;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.Trees;

/**
 * Compiles the {@code java} blocks of a Markdown page.
 * <ul>
 * <li>A block holds types, members of a class, or statements. One that begins with
 * {@code // sketch} is left out.</li>
 * <li>The usual packages are imported, and a block may begin with further imports.</li>
 * <li>A type that a block declares is visible on the whole page.</li>
 * <li>A comment {@code <!-- given: Index index; -->} declares members for the rest of the
 * page.</li>
 * </ul>
 */
final class PageCompiler {

	private static final Pattern PART = Pattern.compile(
			"<!--\\s*given:(?<given>.*?)-->|^ *```java *\\R(?<code>.*?)^ *```", Pattern.DOTALL | Pattern.MULTILINE);

	private static final Pattern IMPORT = Pattern.compile("^\\s*import [^;]+;", Pattern.MULTILINE);

	private static final String IMPORTS = Stream.of("""
			dev.graceful dev.graceful.ShutdownSignal dev.graceful.reactor dev.graceful.test java.io java.net
			java.nio.file java.time java.util java.util.concurrent java.util.concurrent.atomic java.util.function
			javax.sql reactor.core.publisher org.junit.jupiter.api org.springframework.beans.factory.annotation
			org.springframework.boot org.springframework.boot.autoconfigure org.springframework.boot.health.contributor
			org.springframework.boot.test.context org.springframework.context org.springframework.context.annotation
			org.springframework.context.event org.springframework.http org.springframework.jdbc.core.simple
			org.springframework.scheduling org.springframework.scheduling.annotation
			org.springframework.scheduling.concurrent org.springframework.stereotype
			org.springframework.web.bind.annotation org.springframework.web.servlet.mvc.method.annotation
			""".split("\\s+")).map("import %s.*;"::formatted).collect(Collectors.joining())
			+ "import org.springframework.context.event.EventListener;"
			+ "import static org.assertj.core.api.Assertions.*;";

	private static final String MEMBERS = "class Members {";

	private static final JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();

	private static final JavaFileManager files = compiler.getStandardFileManager(null, null, null);

	private final Path output;

	/**
	 * The class that holds each type which a block declares.
	 */
	private final Map<String, String> declared = new LinkedHashMap<>();

	PageCompiler(Path output) {
		this.output = output;
	}

	/**
	 * Return the errors, each with its line in the page.
	 */
	List<String> compile(String page) throws IOException {
		Map<String, String> classes = new LinkedHashMap<>();
		String parent = "Object";
		for (Matcher part = PART.matcher(page); part.find();) {
			String group = (part.group("given") != null) ? "given" : "code";
			String text = part.group(group);
			if (!text.stripLeading().startsWith("// sketch")) {
				String name = "Part" + classes.size();
				String imports = IMPORT.matcher(text)
					.results()
					.map((match) -> match.group().strip())
					.collect(Collectors.joining());
				// Every line keeps the number that it has in the page.
				String body = page.substring(0, part.start(group)).replaceAll("[^\n]", "")
						+ IMPORT.matcher(text).replaceAll((match) -> match.group().replaceAll("[^\n]", ""));
				classes.put(name, "%s class %s extends %s {%s\n}".formatted(imports, name, parent,
						asMembers(name, body, group.equals("given"))));
				parent = group.equals("given") ? name : parent;
			}
		}
		StringBuilder header = new StringBuilder("package page;" + IMPORTS);
		this.declared.forEach((type, owner) -> header.append("import static page.%s.%s;".formatted(owner, type)));
		DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
		if (!classes.isEmpty()) {
			task(classes.values().stream().map((source) -> header + source).toList(), diagnostics).call();
		}
		return errors(diagnostics);
	}

	private String asMembers(String owner, String body, boolean given) throws IOException {
		DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
		JavacTask task = task(List.of(MEMBERS + body + "\n}"), diagnostics);
		CompilationUnitTree unit = task.parse().iterator().next();
		List<? extends Tree> members = ((ClassTree) unit.getTypeDecls().get(0)).getMembers();
		if (!given && (!errors(diagnostics).isEmpty() || members.stream().allMatch(this::couldBeStatement))) {
			return "void run() throws Throwable {" + body + "\n}";
		}
		SourcePositions positions = Trees.instance(task).getSourcePositions();
		StringBuilder source = new StringBuilder(body);
		for (int i = members.size() - 1; i >= 0; i--) {
			Tree member = members.get(i);
			int start = (int) positions.getStartPosition(unit, member) - MEMBERS.length();
			if (member instanceof ClassTree type && !given) {
				this.declared.putIfAbsent(type.getSimpleName().toString(), owner);
			}
			if (member instanceof MethodTree && body.startsWith("@Override", start)) {
				source.delete(start, start + "@Override".length());
			}
			boolean shared = given || member instanceof ClassTree;
			if (shared && !flags(member).contains(Modifier.STATIC) && !source.substring(start).startsWith("static ")) {
				source.insert(start, "static ");
			}
		}
		return source.toString();
	}

	private boolean couldBeStatement(Tree member) {
		return member instanceof VariableTree variable && variable.getModifiers().getAnnotations().isEmpty()
				&& Set.of(Modifier.FINAL).containsAll(flags(member));
	}

	private Set<Modifier> flags(Tree member) {
		if (member instanceof ClassTree type) {
			return type.getModifiers().getFlags();
		}
		if (member instanceof MethodTree method) {
			return method.getModifiers().getFlags();
		}
		return (member instanceof VariableTree variable) ? variable.getModifiers().getFlags() : Set.of();
	}

	private JavacTask task(List<String> sources, DiagnosticCollector<JavaFileObject> diagnostics) {
		List<JavaFileObject> units = IntStream.range(0, sources.size())
			.<JavaFileObject>mapToObj((index) -> new SimpleJavaFileObject(URI.create("page:/Part" + index + ".java"),
					JavaFileObject.Kind.SOURCE) {
				@Override
				public CharSequence getCharContent(boolean ignoreEncodingErrors) {
					return sources.get(index);
				}
			})
			.toList();
		return (JavacTask) compiler.getTask(null, files, diagnostics,
				List.of("-proc:none", "-source", "17", "-d", this.output.toString()), null, units);
	}

	private List<String> errors(DiagnosticCollector<JavaFileObject> diagnostics) {
		return diagnostics.getDiagnostics()
			.stream()
			.filter((diagnostic) -> diagnostic.getKind() == Diagnostic.Kind.ERROR)
			.map((error) -> "line %d: %s".formatted(error.getLineNumber(), error.getMessage(Locale.ROOT)))
			.toList();
	}

}
