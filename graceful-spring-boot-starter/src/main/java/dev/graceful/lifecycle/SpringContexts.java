package dev.graceful.lifecycle;

import org.springframework.context.ApplicationContext;
import org.springframework.context.support.AbstractApplicationContext;

import dev.graceful.engine.Threads;

/**
 * What Spring does not say outright about a context.
 */
public final class SpringContexts {

	private SpringContexts() {
	}

	public static boolean isOfSpringBootTest(ApplicationContext context) {
		return context.getEnvironment()
			.containsProperty("org.springframework.boot.test.context.SpringBootTestContextBootstrapper");
	}

	/**
	 * Return whether a thread is itself waiting for the shutdown, because it closed the
	 * context, called {@code System.exit} or asked for the report.
	 */
	public static boolean isClosedBy(Thread thread) {
		return isClosing(thread.getStackTrace());
	}

	public static boolean isClosing(StackTraceElement[] stack) {
		return Threads.isIn(stack, Runtime.class.getName(), "exit")
				|| Threads.isIn(stack, AbstractApplicationContext.class.getName(), "close")
				|| Threads.isIn(stack, ReportFuture.class.getName(), "join")
				|| Threads.isIn(stack, ReportFuture.class.getName(), "get");
	}

}
