package dev.graceful.autoconfigure;

import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.cloud.CloudPlatform;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.BoundPropertiesTrackingBindHandler;
import org.springframework.core.env.Environment;
import org.springframework.util.StringUtils;

import dev.graceful.ShutdownPhase;
import dev.graceful.engine.Budget;
import dev.graceful.process.ExitCodes;
import dev.graceful.process.ProcessSettings;
import dev.graceful.process.Signals;
import dev.graceful.report.ReportFiles;

/**
 * Reads the properties and turns them into what the other packages work with. They are
 * needed before there are beans, so they are bound here and not as one.
 */
final class GracefulSettings {

	private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(25);

	private static final Duration DEFAULT_SPRING_TIMEOUT = Duration.ofSeconds(30);

	private final UnknownProperties unknown;

	private final GracefulProperties properties;

	private final @Nullable Duration springTimeout;

	private final boolean onKubernetes;

	GracefulSettings(Environment environment) {
		Binder binder = Binder.get(environment);
		this.unknown = new UnknownProperties(environment);
		this.properties = binder.bindOrCreate("graceful", Bindable.of(GracefulProperties.class),
				new LenientBindHandler(new BoundPropertiesTrackingBindHandler(this.unknown::bound)));
		this.springTimeout = binder.bind("spring.lifecycle.timeout-per-shutdown-phase", Duration.class).orElse(null);
		this.onKubernetes = CloudPlatform.KUBERNETES.isActive(environment);
	}

	GracefulProperties properties() {
		return this.properties;
	}

	List<String> warnings() {
		return this.unknown.warnings();
	}

	boolean onKubernetes() {
		return this.onKubernetes;
	}

	Duration springTimeout() {
		return (this.springTimeout != null) ? this.springTimeout : DEFAULT_SPRING_TIMEOUT;
	}

	Budget budget() {
		Map<ShutdownPhase, Duration> limits = new EnumMap<>(ShutdownPhase.class);
		Map<ShutdownPhase, Duration> reserves = new EnumMap<>(ShutdownPhase.class);
		for (ShutdownPhase phase : ShutdownPhase.values()) {
			PhaseProperties.Limits configured = this.properties.getPhases().of(phase);
			if (configured.getTimeout() != null) {
				limits.put(phase, configured.getTimeout());
			}
			if (configured.getReserve() != null) {
				reserves.put(phase, configured.getReserve());
			}
		}
		if (this.properties.getTimeout() != null) {
			return new Budget(this.properties.getTimeout(), limits, reserves);
		}
		boolean requestsConfigured = limits.containsKey(ShutdownPhase.REQUESTS)
				|| reserves.containsKey(ShutdownPhase.REQUESTS);
		return (this.springTimeout == null || requestsConfigured) ? new Budget(DEFAULT_TIMEOUT, limits, reserves)
				: keepingForRequests(withMargin(this.springTimeout), limits, reserves);
	}

	// The phase also pays for the interrupt, and holds back a twenty-fifth of the whole
	// timeout for stopping message listeners.
	private static Duration withMargin(Duration forRequests) {
		return forRequests.plus(Budget.INTERRUPT_GRACE).multipliedBy(25).dividedBy(24).plusSeconds(1);
	}

	// The timeout grows by what requests need beyond their reserve, so no other phase
	// loses anything.
	private Budget keepingForRequests(Duration needed, Map<ShutdownPhase, Duration> limits,
			Map<ShutdownPhase, Duration> reserves) {
		Budget defaults = Budget.of(DEFAULT_TIMEOUT);
		Duration extra = needed.minus(defaults.reserve(ShutdownPhase.REQUESTS));
		if (extra.isNegative()) {
			return new Budget(DEFAULT_TIMEOUT, limits, reserves);
		}
		reserves.put(ShutdownPhase.REQUESTS, needed);
		// A stuck request must not use the whole of the longer timeout, which the
		// platform may not grant.
		limits.put(ShutdownPhase.REQUESTS, Budget.max(needed, defaults.window(ShutdownPhase.REQUESTS)));
		for (ShutdownPhase later : EnumSet.range(ShutdownPhase.WORKERS, ShutdownPhase.CLOSE)) {
			reserves.putIfAbsent(later,
					Budget.min(defaults.reserve(later), limits.getOrDefault(later, DEFAULT_TIMEOUT)));
		}
		return new Budget(DEFAULT_TIMEOUT.plus(extra), limits, reserves);
	}

	ProcessSettings process() {
		ExitCodeProperties codes = this.properties.getExitCodes();
		ReportProperties report = this.properties.getReport();
		return new ProcessSettings(Signals.parse(this.properties.getSignals()), this.properties.isForceOnFirstSignal(),
				new ExitCodes(codes.getClean(), codes.getFailed(), codes.getTimedOut(), codes.getForced(),
						codes.isUseJvmDefault()),
				new ReportFiles(path(report.getFile()), this.onKubernetes ? path(report.getTerminationLog()) : null));
	}

	private static @Nullable Path path(@Nullable String value) {
		return StringUtils.hasText(value) ? Path.of(value.strip().replaceFirst("^file:", "")) : null;
	}

}
