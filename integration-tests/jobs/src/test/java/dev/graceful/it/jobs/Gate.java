package dev.graceful.it.jobs;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * Holds the jobs that come to it until it is opened, and counts what becomes of them.
 */
public class Gate {

	final AtomicInteger arrived = new AtomicInteger();

	final AtomicInteger passed = new AtomicInteger();

	final AtomicInteger interrupted = new AtomicInteger();

	private final CountDownLatch open = new CountDownLatch(1);

	public void pass() {
		this.arrived.incrementAndGet();
		try {
			if (this.open.await(1, TimeUnit.MINUTES)) {
				this.passed.incrementAndGet();
			}
		}
		catch (InterruptedException ex) {
			this.interrupted.incrementAndGet();
		}
	}

	void awaitArrivals(int count) {
		await().pollInterval(Duration.ofMillis(10))
			.atMost(Duration.ofSeconds(30))
			.untilAsserted(() -> assertThat(this.arrived).hasValue(count));
	}

	void open() {
		this.open.countDown();
	}

}
