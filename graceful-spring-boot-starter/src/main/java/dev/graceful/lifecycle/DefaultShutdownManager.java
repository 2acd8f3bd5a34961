package dev.graceful.lifecycle;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

import org.springframework.cloud.client.serviceregistry.Registration;
import org.springframework.util.Assert;

import dev.graceful.ShutdownManager;
import dev.graceful.ShutdownReport;
import dev.graceful.ShutdownState;
import dev.graceful.ShutdownTask;
import dev.graceful.engine.ShutdownCause;
import dev.graceful.engine.ShutdownEngine;
import dev.graceful.engine.Text;

/**
 * The {@link ShutdownManager} that applications see.
 */
public final class DefaultShutdownManager implements ShutdownManager {

	private final ContextShutdown shutdown;

	private final ShutdownEngine engine;

	private final CompletableFuture<ShutdownReport> report = new CompletableFuture<>();

	public DefaultShutdownManager(ContextShutdown shutdown) {
		this.shutdown = shutdown;
		this.engine = shutdown.engine();
		this.engine.whenFinished("A callback on the report", Duration.ofSeconds(1), this.report::complete);
	}

	@Override
	public Registration register(ShutdownTask task) {
		return this.engine.register(List.of(task), "registered with the ShutdownManager").get(0);
	}

	@Override
	public ShutdownState getState() {
		return this.engine.state().state();
	}

	@Override
	public CompletableFuture<ShutdownReport> shutdown(String reason) {
		Assert.hasText(reason, "'reason' must not be empty");
		this.shutdown.trigger(ShutdownCause.routed(reason));
		return getReport();
	}

	@Override
	public CompletableFuture<ShutdownReport> abort(Throwable cause) {
		Assert.notNull(cause, "'cause' must not be null");
		if (!this.shutdown.trigger(new ShutdownCause("aborted: " + Text.of(cause), true, cause))) {
			this.engine.findings().warn("Aborted after the shutdown had begun: " + Text.of(cause));
		}
		return getReport();
	}

	@Override
	public boolean drain() {
		return this.engine.drain();
	}

	@Override
	public boolean resume() {
		return this.engine.resume();
	}

	@Override
	public CompletableFuture<ShutdownReport> getReport() {
		ReportFuture copy = new ReportFuture();
		this.report.thenAccept(copy::complete);
		return copy;
	}

}
