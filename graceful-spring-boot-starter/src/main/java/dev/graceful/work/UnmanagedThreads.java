package dev.graceful.work;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.FutureTask;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

import dev.graceful.code.ApplicationCode;
import dev.graceful.engine.Text;
import dev.graceful.lifecycle.SpringContexts;

/**
 * Finds the threads of shared and private pools that are running a job of the
 * application.
 *
 * @param code tells the application's code
 * @param registry the executors that are managed, or left out on purpose
 */
record UnmanagedThreads(ApplicationCode code, ExecutorRegistry registry) {

	/**
	 * Requests, messages and services are waited for, or given up, elsewhere.
	 */
	private static final List<String> MANAGED = List.of("jakarta.servlet.", "org.apache.catalina.",
			"org.eclipse.jetty.server.", "org.springframework.kafka.listener.",
			"org.springframework.amqp.rabbit.listener.", "org.springframework.jms.listener.", "io.grpc.stub.",
			"dev.graceful.service.", "dev.graceful.engine.", "dev.graceful.actuate.");

	private static final Pattern SIMPLE_EXECUTOR = Pattern.compile(".*TaskExecutor-\\d+");

	/**
	 * Look at some platform threads, and at the virtual ones if those show that there are
	 * any.
	 */
	List<Job> find(List<Thread> platform) {
		List<Job> jobs = new ArrayList<>();

		for (Thread thread : platform) {
			StackTraceElement[] stack = thread.getStackTrace();
			if (isPooled(thread, stack) && isWork(stack)) {
				jobs.add(new Job(thread.getId(), Text.line(thread.getName(), 100), stack));
			}
		}
		VirtualThreads.list(platform).stream().filter((job) -> isWork(job.stack)).forEach(jobs::add);
		if (!jobs.isEmpty()) {
			Set<Long> known = this.registry.knownThreads().map(Thread::getId).collect(Collectors.toSet());
			jobs.removeIf((job) -> known.contains(job.id));
		}
		return jobs;
	}

	// On two cores a CompletableFuture gets a thread of its own.
	private boolean isPooled(Thread thread, StackTraceElement[] stack) {
		return thread instanceof ForkJoinWorkerThread || JobStacks.isRunningJob(stack)
				|| (stack.length > 1 && stack[stack.length - 1].getClassName().equals(Thread.class.getName())
						&& (SIMPLE_EXECUTOR.matcher(thread.getName()).matches() || hasFrameOf(stack,
								CompletableFuture.class.getName() + "$Async", FutureTask.class.getName())));
	}

	private boolean isWork(StackTraceElement[] stack) {
		return this.code.isIn(stack) && !hasFrameOf(stack, MANAGED.toArray(String[]::new))
				&& !SpringContexts.isClosing(stack) && !this.code.isEndless(stack);
	}

	private boolean hasFrameOf(StackTraceElement[] stack, String... prefixes) {
		for (StackTraceElement frame : stack) {
			for (String prefix : prefixes) {
				if (frame.getClassName().startsWith(prefix)) {
					return true;
				}
			}
		}
		return false;
	}

	/**
	 * A thread at one moment.
	 *
	 * @param id its id
	 * @param thread its name
	 * @param stack where it was
	 */
	record Job(long id, String thread, StackTraceElement[] stack) {
	}

}
