package dev.graceful.process;

import java.util.List;

import org.springframework.boot.SpringApplication;

/**
 * Tells a real application from a guest in somebody else's JVM.
 */
public final class Launch {

	private static final List<String> DEVELOPMENT = List.of("org.springframework.test.",
			"org.springframework.boot.test.", "org.springframework.boot.devtools.");

	private static final List<String> OTHER_HOSTS = List.of("org.junit.", "org.testng.", "org.spockframework.",
			"io.cucumber.", "io.kotest.", "org.apache.maven.", "org.gradle.", "org.springframework.context.aot.",
			"org.springframework.boot.web.servlet.support.SpringBootServletInitializer");

	private Launch() {
	}

	/**
	 * Return whether Spring's test support or devtools is starting the application on the
	 * current thread.
	 */
	public static boolean isForDevelopment() {
		return hasAny(new Throwable().getStackTrace(), DEVELOPMENT);
	}

	/**
	 * Return whether the application being started on the current thread is what the JVM
	 * was started for. When in doubt it is not, because the price of a wrong yes is
	 * ending a JVM that belongs to somebody else.
	 */
	public static boolean ownsJvm() {
		StackTraceElement[] stack = new Throwable().getStackTrace();
		// A context started from inside another's start-up, as Spring Cloud's are, is not
		// the main one.
		int starts = 0;
		for (int i = 0; i < stack.length; i++) {
			if (isRun(stack[i]) && (i + 1 == stack.length || !isRun(stack[i + 1]))) {
				starts++;
			}
		}
		return "main".equals(Thread.currentThread().getName()) && starts == 1 && !hasAny(stack, DEVELOPMENT)
				&& !hasAny(stack, OTHER_HOSTS);
	}

	private static boolean hasAny(StackTraceElement[] stack, List<String> prefixes) {
		for (StackTraceElement frame : stack) {
			for (String prefix : prefixes) {
				if (frame.getClassName().startsWith(prefix)) {
					return true;
				}
			}
		}
		return false;
	}

	// Its overloads call each other.
	private static boolean isRun(StackTraceElement frame) {
		return frame.getClassName().equals(SpringApplication.class.getName()) && frame.getMethodName().equals("run");
	}

}
