package dev.graceful.process;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

import org.springframework.boot.SpringApplication;

/**
 * Tells a real application from a guest in somebody else's JVM.
 */
public final class Launch {

	private static final List<String> HOSTS = List.of("org.junit.", "org.testng.", "org.spockframework.",
			"io.cucumber.", "io.kotest.", "org.apache.maven.", "org.gradle.", "org.springframework.test.",
			"org.springframework.boot.test.", "org.springframework.boot.devtools.", "org.springframework.context.aot.",
			"org.springframework.boot.web.servlet.support.SpringBootServletInitializer");

	private static final List<String> DEVELOPMENT = List.of("org.springframework.test.",
			"org.springframework.boot.test.", "org.springframework.boot.devtools.");

	private Launch() {
	}

	/**
	 * Return whether Spring's test support or devtools is starting the application on the
	 * current thread.
	 */
	public static boolean isForDevelopment() {
		return Arrays.stream(new Throwable().getStackTrace())
			.anyMatch((frame) -> DEVELOPMENT.stream().anyMatch(frame.getClassName()::startsWith));
	}

	/**
	 * Return whether the application being started on the current thread is what the JVM
	 * was started for. When in doubt it is not, because the price of a wrong yes is
	 * ending a JVM that belongs to somebody else.
	 */
	public static boolean ownsJvm() {
		List<StackTraceElement> stack = List.of(new Throwable().getStackTrace());
		// A context started from inside another's start-up, as Spring Cloud's are, is not
		// the main one.
		long starts = IntStream.range(0, stack.size())
			.filter((i) -> isRun(stack.get(i)) && (i + 1 == stack.size() || !isRun(stack.get(i + 1))))
			.count();
		return "main".equals(Thread.currentThread().getName()) && starts == 1
				&& stack.stream().noneMatch((frame) -> HOSTS.stream().anyMatch(frame.getClassName()::startsWith));
	}

	// Its overloads call each other.
	private static boolean isRun(StackTraceElement frame) {
		return frame.getClassName().equals(SpringApplication.class.getName()) && frame.getMethodName().equals("run");
	}

}
