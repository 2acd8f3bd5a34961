// This file is only for Spring Boot 4.
package dev.graceful.it.docs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Compiles the examples of the README and the docs. {@link PageCompiler} says how to
 * write one.
 */
class DocumentationTests {

	private static final Path ROOT = Path.of("..", "..");

	@TempDir
	private Path output;

	static List<Path> pages() throws IOException {
		try (Stream<Path> root = Files.list(ROOT); Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
			return Stream.concat(root, docs).filter((file) -> file.toString().endsWith(".md")).sorted().toList();
		}
	}

	@ParameterizedTest
	@MethodSource("pages")
	void examplesCompile(Path page) throws IOException {
		assertThat(new PageCompiler(this.output).compile(Files.readString(page))).as(page.toString()).isEmpty();
	}

	@Test
	void onlyABrokenExampleIsReportedAndWithItsLine() throws IOException {
		assertThat(new PageCompiler(this.output).compile("""
				<!-- given: ShutdownManager manager, other; -->
				```java
				// sketch
				anything goes
				```
				```java
				import java.sql.Connection;

				Connection connection = new Later().source.getConnection();
				manager.shutdownNow();
				```
				```java
				@Component
				class Later {
				    DataSource source;
				    boolean drained = other.drain();
				}
				```
				""")).singleElement().asString().startsWith("line 10: cannot find symbol");
	}

}
