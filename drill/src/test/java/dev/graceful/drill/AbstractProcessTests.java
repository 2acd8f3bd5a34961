package dev.graceful.drill;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

import javax.xml.parsers.DocumentBuilderFactory;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

import dev.graceful.drill.FakeServer.Behavior;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * What the tests share that run the drill against a {@link FakeServer}.
 */
@Timeout(60)
abstract class AbstractProcessTests {

	static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();

	@TempDir
	Path directory;

	@AfterEach
	void nothingIsLeftBehind() throws Exception {
		for (String pid : logged("pid ")) {
			Optional<ProcessHandle> process = ProcessHandle.of(Long.parseLong(pid));
			// A killed orphan is listed, with no command, until init reaps it.
			for (int i = 0; i < 100 && process.flatMap((handle) -> handle.info().command()).isPresent(); i++) {
				Thread.sleep(50);
			}
			assertThat(process.flatMap((handle) -> handle.info().command())).isEmpty();
		}
	}

	static void assertCouldNotRun(DrillRun run, String... message) {
		assertThat(run.err()).contains(message);
		assertThat(run.exitCode()).isEqualTo(3);
		assertThat(run.out()).isEmpty();
	}

	DrillRun drill(List<String> command, String... options) {
		return DrillRun.of(arguments(command, options));
	}

	List<String> arguments(List<String> command, String... options) {
		Map<String, String> byName = new LinkedHashMap<>();
		Stream
			.concat(Stream.of("--url=http://127.0.0.1:{port}/orders", "--clients=4", "--rate=100", "--lag=400ms",
					"--warm-up=200ms", "--json=-", "--log=" + this.directory.resolve("app.log")), Stream.of(options))
			.forEach((option) -> byName.put(option.split("=")[0], option));
		return Stream.concat(byName.values().stream(), command.stream()).toList();
	}

	static List<String> server(Behavior behavior) throws Exception {
		Path classes = Path.of(FakeServer.class.getProtectionDomain().getCodeSource().getLocation().toURI());
		return List.of(JAVA, "-XX:TieredStopAtLevel=1", "-cp", classes.toString(), FakeServer.class.getName(),
				behavior.name());
	}

	static String textOf(Path svg) throws Exception {
		return DocumentBuilderFactory.newInstance()
			.newDocumentBuilder()
			.parse(svg.toFile())
			.getDocumentElement()
			.getTextContent();
	}

	List<String> logged(String prefix) throws IOException {
		return logged("app.log", prefix);
	}

	List<String> logged(String file, String prefix) throws IOException {
		Path log = this.directory.resolve(file);
		return (Files.exists(log) ? Files.readAllLines(log, StandardCharsets.ISO_8859_1) : List.<String>of()).stream()
			.filter((line) -> line.startsWith(prefix))
			.map((line) -> line.substring(prefix.length()))
			.toList();
	}

}
