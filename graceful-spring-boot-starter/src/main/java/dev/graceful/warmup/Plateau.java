package dev.graceful.warmup;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Collection;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

import org.springframework.util.ClassUtils;

/**
 * Tells when more calls would gain nothing: for some windows in a row no call has got
 * faster, and the compiler has had little to do.
 */
final class Plateau {

	private static final Duration WINDOW = Duration.ofMillis(500);

	private static final int CALM_WINDOWS = 2;

	/**
	 * The share of one core that a calm compiler uses at most.
	 */
	private static final double CALM_SHARE = 0.25;

	private final LongSupplier compilerMillis;

	private long windowBegan;

	private long compiledBefore;

	private int calmWindows;

	Plateau(long now, LongSupplier compilerMillis) {
		this.compilerMillis = compilerMillis;
		this.windowBegan = now;
		this.compiledBefore = compilerMillis.getAsLong();
	}

	/**
	 * Return the JVM's time spent on compiling, which is always zero where it does not
	 * compile or does not tell.
	 */
	static LongSupplier jvmCompiler() {
		CompilationMXBean compiler = ClassUtils.isPresent("java.lang.management.ManagementFactory", null)
				? ManagementFactory.getCompilationMXBean() : null;
		return (compiler != null && compiler.isCompilationTimeMonitoringSupported()) ? compiler::getTotalCompilationTime
				: () -> 0;
	}

	boolean isReached(long now, Collection<Latencies> calls) {
		long length = now - this.windowBegan;
		if (length >= WINDOW.toNanos()) {
			long compiled = this.compilerMillis.getAsLong();
			boolean changing = TimeUnit.MILLISECONDS.toNanos(compiled - this.compiledBefore) > length * CALM_SHARE;

			for (Latencies call : calls) {
				changing |= call.hasImproved();
			}
			this.calmWindows = changing ? 0 : this.calmWindows + 1;
			this.windowBegan = now;
			this.compiledBefore = compiled;
		}
		return this.calmWindows >= CALM_WINDOWS;
	}

}
