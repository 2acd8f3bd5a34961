package dev.graceful.work;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import com.sun.management.HotSpotDiagnosticMXBean;

import org.springframework.util.FileSystemUtils;

import dev.graceful.engine.Text;
import dev.graceful.internals.Feature;

/**
 * Lists virtual threads. The JDK does that only in a thread dump, and only into a file.
 */
final class VirtualThreads {

	private static final Pattern THREAD = Pattern.compile("#(\\d+) \"(.*)\"( virtual)?.*");

	private static final Pattern FRAME = Pattern
		.compile("\\s+(?:at )?(?:[^(/]*/)*([\\w.$]+)\\.([^.(]+)\\(([^:)]*)(?::(\\d+))?\\)");

	private VirtualThreads() {
	}

	static List<UnmanagedThreads.Job> list(List<Thread> platformThreads) {
		// The JDK starts a helper along with the first virtual thread.
		if (platformThreads.stream().noneMatch((thread) -> thread.getName().startsWith("VirtualThread-"))) {
			return List.of();
		}
		try {
			return parse(dump());
		}
		catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError ex) {
			Feature.VIRTUAL_THREADS.stepAside(ex);
			return List.of();
		}
	}

	// By reflection, since Java 17 lacks the method.
	private static List<String> dump() throws IOException, ReflectiveOperationException {
		Class<?> format = Class.forName(HotSpotDiagnosticMXBean.class.getName() + "$ThreadDumpFormat");
		Path directory = Files.createTempDirectory("graceful");
		try {
			Path file = directory.resolve("threads").toAbsolutePath();
			HotSpotDiagnosticMXBean.class.getMethod("dumpThreads", String.class, format)
				.invoke(ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class), file.toString(),
						format.getField("TEXT_PLAIN").get(null));
			return Files.readAllLines(file);
		}
		finally {
			FileSystemUtils.deleteRecursively(directory);
		}
	}

	private static List<UnmanagedThreads.Job> parse(List<String> dump) {
		List<UnmanagedThreads.Job> threads = new ArrayList<>();
		for (int i = 0; i < dump.size(); i++) {
			Matcher thread = THREAD.matcher(dump.get(i));
			if (thread.matches() && thread.group(3) != null) {
				StackTraceElement[] stack = dump.subList(i + 1, dump.size())
					.stream()
					.takeWhile((line) -> !line.isBlank())
					.map(FRAME::matcher)
					.filter(Matcher::matches)
					.map((frame) -> new StackTraceElement(frame.group(1), frame.group(2), frame.group(3),
							(frame.group(4) != null) ? Integer.parseInt(frame.group(4)) : -1))
					.toArray(StackTraceElement[]::new);
				String name = thread.group(2).isEmpty() ? "virtual #" + thread.group(1)
						: Text.line(thread.group(2), 100);
				threads.add(new UnmanagedThreads.Job(Long.parseLong(thread.group(1)), name, stack));
			}
		}
		return threads;
	}

}
