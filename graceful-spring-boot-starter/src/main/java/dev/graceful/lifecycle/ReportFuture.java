package dev.graceful.lifecycle;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

import dev.graceful.ShutdownReport;

/**
 * The report as an application gets it. Whoever waits for it has a frame of this class on
 * its stack, which shows that the shutdown must not wait for that thread in turn.
 */
final class ReportFuture extends CompletableFuture<ShutdownReport> {

	@Override
	public ShutdownReport join() {
		return super.join();
	}

	@Override
	public ShutdownReport get() throws InterruptedException, ExecutionException {
		return super.get();
	}

	@Override
	public ShutdownReport get(long timeout, TimeUnit unit)
			throws InterruptedException, ExecutionException, TimeoutException {
		return super.get(timeout, unit);
	}

}
