package dev.graceful.code;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.annotation.AnnotatedGenericBeanDefinition;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.ScannedGenericBeanDefinition;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

import dev.graceful.engine.Threads;

/**
 * Tells the application's own code from its libraries', and work from merely staying
 * alive. Nothing is worked out before a shutdown asks.
 */
public final class ApplicationCode {

	private static final Set<String> SLEEPS = Set.of("java.lang.Thread.sleep", "java.util.concurrent.TimeUnit.sleep",
			"java.util.concurrent.locks.LockSupport.parkNanos");

	/**
	 * The waits that are for no result. One for a future is work that goes on elsewhere.
	 */
	private static final Pattern PARKS = Pattern
		.compile("java\\.(lang\\.(Object\\.wait|Thread\\.join)|util\\.concurrent\\."
				+ "(CountDownLatch\\.await|Semaphore\\.acquire|locks\\.LockSupport\\.park|.*ConditionObject\\.await"
				+ "|\\w+Queue\\.take))\\w*");

	private final Map<StackTraceElement, CallSite> sites = new ConcurrentHashMap<>();

	private final ConfigurableApplicationContext context;

	private volatile @Nullable Set<String> packages;

	public ApplicationCode(ConfigurableApplicationContext context) {
		this.context = context;
	}

	/**
	 * Return whether a class is in the package of the main class or of a scanned
	 * component, or below it.
	 */
	public boolean owns(String className) {
		for (String name : packages()) {
			if (name.isEmpty() ? className.indexOf('.') < 0 : className.startsWith(name + ".")) {
				return true;
			}
		}
		return false;
	}

	private Set<String> packages() {
		Set<String> packages = this.packages;
		if (packages == null) {
			packages = new HashSet<>();
			ConfigurableListableBeanFactory beans = this.context.getBeanFactory();
			for (String name : beans.getBeanDefinitionNames()) {
				BeanDefinition definition = beans.getBeanDefinition(name);
				if (definition instanceof AnnotatedBeanDefinition annotated && isScannedOrASource(name, annotated)) {
					packages.add(ClassUtils.getPackageName(annotated.getMetadata().getClassName()));
				}
			}
			if (this.context.isActive() && AutoConfigurationPackages.has(beans)) {
				packages.addAll(AutoConfigurationPackages.get(beans));
			}
			this.packages = packages;
		}
		return packages;
	}

	// A class that is only imported, as libraries' are, is named by its full name.
	private boolean isScannedOrASource(String name, AnnotatedBeanDefinition definition) {
		String type = definition.getMetadata().getClassName();
		return !type.startsWith("org.springframework.") && (definition instanceof ScannedGenericBeanDefinition
				|| (definition instanceof AnnotatedGenericBeanDefinition
						&& name.equals(StringUtils.uncapitalizeAsProperty(ClassUtils.getShortName(type)))));
	}

	/**
	 * Work the packages out while the beans still exist.
	 */
	public void prepare() {
		packages();
	}

	public boolean isIn(StackTraceElement[] stack) {
		return innermost(stack) >= 0;
	}

	private int innermost(StackTraceElement[] stack) {
		for (int i = 0; i < stack.length; i++) {
			if (owns(stack[i].getClassName())) {
				return i;
			}
		}
		return -1;
	}

	/**
	 * Return whether a stack is in something that will not end by itself: a loop that
	 * only a flag or an exception leaves, or a sleep of days.
	 */
	public boolean isEndless(StackTraceElement[] stack) {
		boolean sleeping = SLEEPS.contains(callee(stack));
		return sites(stack).anyMatch((site) -> site.loop() != CallSite.Loop.NONE || (sleeping && site.waitsForDays()));
	}

	/**
	 * Return whether all that a thread does is keep the process alive, or go round a loop
	 * that can never end and is now between two rounds.
	 */
	public boolean onlyKeepsAlive(Thread thread) {
		StackTraceElement[] stack = thread.getStackTrace();
		String callee = callee(stack);
		boolean parked = PARKS.matcher(callee).matches();
		if (!parked && !SLEEPS.contains(callee)) {
			return false;
		}
		if (callee.endsWith("Thread.join")) {
			Thread other = Threads.joinedBy(thread).orElse(thread);
			return other == thread || !isIn(other.getStackTrace()) || isEndless(other.getStackTrace());
		}
		return (parked && thread.getState() == Thread.State.WAITING) || sites(stack).limit(2)
			.anyMatch((site) -> site.waitsForDays() || site.loop() == CallSite.Loop.WITHOUT_EXIT
					|| site.loop() == CallSite.Loop.ONLY_WAITING);
	}

	private String callee(StackTraceElement[] stack) {
		int frame = innermost(stack) - 1;
		return (frame >= 0) ? stack[frame].getClassName() + "." + stack[frame].getMethodName() : "";
	}

	private Stream<CallSite> sites(StackTraceElement[] stack) {
		return Arrays.stream(stack)
			.filter((frame) -> owns(frame.getClassName()) && frame.getLineNumber() > 0)
			.map((frame) -> this.sites.computeIfAbsent(frame, (key) -> CallSite
				.of(MethodSteps.read(frame, this.context.getClassLoader()), frame.getLineNumber())));
	}

}
