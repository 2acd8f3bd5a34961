package dev.graceful.autoconfigure.warmup;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;

import io.micrometer.observation.ObservationRegistry;
import org.jspecify.annotations.Nullable;

import org.springframework.aot.AotDetector;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.ssl.NoSuchSslBundleException;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

import dev.graceful.autoconfigure.properties.WarmupProperties;
import dev.graceful.engine.InvalidPlanException;
import dev.graceful.engine.Text;
import dev.graceful.lifecycle.ContextShutdown;
import dev.graceful.lifecycle.HeldStarts;
import dev.graceful.lifecycle.StartHolder;
import dev.graceful.lifecycle.cleanup.CleanupBeanPostProcessor;
import dev.graceful.metrics.WarmupMetrics;
import dev.graceful.process.Launch;
import dev.graceful.traffic.TrafficMonitor;
import dev.graceful.warmup.MethodCall;
import dev.graceful.warmup.Warmup;
import dev.graceful.warmup.WarmupCall;
import dev.graceful.warmup.WarmupException;
import dev.graceful.warmup.http.OwnServer;
import dev.graceful.warmup.http.RequestCall;
import dev.graceful.warmup.http.UnobservedWarmup;
import dev.graceful.warmup.http.WarmupMark;
import dev.graceful.warmup.http.WarmupRequest;

/**
 * Sets up the warm-up if there is anything to call, which is known only when all beans
 * are. Its configuration is checked even where it does not run, so that a test finds a
 * mistake.
 */
public final class WarmupInstaller implements SmartInitializingSingleton {

	private static final String REGISTRATION_HOLD = "gracefulRegistrationHold";

	private static final String WEB_SERVER = "org.springframework.boot.web.server.WebServer";

	private final ContextShutdown shutdown;

	private final ConfigurableApplicationContext context;

	private final WarmupProperties properties;

	private volatile @Nullable Warmup warmup;

	public WarmupInstaller(ContextShutdown shutdown, WarmupProperties properties) {
		this.shutdown = shutdown;
		this.context = shutdown.context();
		this.properties = properties;
	}

	public @Nullable Warmup warmup() {
		return this.warmup;
	}

	@Override
	public void afterSingletonsInstantiated() {
		Duration timeout = this.properties.getTimeout();
		if (timeout.isNegative() || timeout.isZero()) {
			throw new InvalidPlanException(
					"'graceful.warmup.timeout' is %s, which is not positive.".formatted(Text.of(timeout)),
					"Give a time such as 10s, or set 'graceful.warmup.enabled' to false.");
		}
		List<WarmupCall> calls = new ArrayList<>();
		this.context.getBean("gracefulCleanupBeanPostProcessor", CleanupBeanPostProcessor.class)
			.annotatedBeans()
			.forEach((name, type) -> calls.addAll(MethodCall.find(this.context, name, type)));
		WarmupMark mark = (WarmupMark) this.context.getBeanFactory()
			.getSingleton(WarmupRequestConfiguration.MARK_BEAN_NAME);
		if (!this.properties.getPaths().isEmpty() || !this.properties.getRequests().isEmpty()) {
			calls.addAll(requests(mark));
		}
		if (calls.isEmpty() && this.properties.isRequired() && isEnabled()) {
			throw new InvalidPlanException("'graceful.warmup.required' is true, but there is nothing to call.",
					"List 'graceful.warmup.paths' or 'graceful.warmup.requests', or mark a method @GracefulWarmup.");
		}
		if (!calls.isEmpty() && isEnabled()) {
			Warmup warmup = install(new Warmup.Plan(calls, timeout, this.properties.isRequired(),
					() -> Optional.ofNullable(mark).ifPresent(WarmupMark::expire)));
			if (mark != null) {
				this.context.getBeanProvider(ObservationRegistry.class)
					.forEach((registry) -> UnobservedWarmup.addTo(registry, mark));
			}
			if (ClassUtils.isPresent("io.micrometer.core.instrument.MeterRegistry", getClass().getClassLoader())) {
				WarmupMetrics.bind(warmup, this.context);
			}
		}
	}

	// Only a SpringApplication announces readiness, and without that nothing would be let
	// go.
	private boolean isEnabled() {
		return this.context.containsLocalBean("springApplicationArguments")
				&& Objects.requireNonNullElseGet(this.properties.getEnabled(), () -> !Launch.isForDevelopment());
	}

	private List<RequestCall> requests(@Nullable WarmupMark mark) {
		SslBundle clientBundle = clientBundle();
		Callable<OwnServer> server = () -> {
			OwnServer found = (mark != null && ClassUtils.isPresent(WEB_SERVER, getClass().getClassLoader()))
					? new OwnServerFinder(this.context, clientBundle).find() : null;
			if (found == null) {
				throw new WarmupException(
						"the application has no embedded web server on a port" + (AotDetector.useGeneratedArtifacts()
								? ", or listed no request when it was built ahead of time" : ""));
			}
			return found;
		};
		return WarmupRequests.of(this.properties, this.context)
			.stream()
			.map((request) -> new RequestCall(request, server, (mark != null) ? mark : new WarmupMark()))
			.toList();
	}

	private @Nullable SslBundle clientBundle() {
		String name = this.properties.getSslBundle();
		try {
			return StringUtils.hasText(name) ? this.context.getBean(SslBundles.class).getBundle(name.strip()) : null;
		}
		catch (NoSuchSslBundleException ex) {
			throw WarmupRequest.invalid("graceful.warmup.ssl-bundle",
					"names '%s', which is no bundle".formatted(ex.getBundleName()),
					"Define it under 'spring.ssl.bundle'.");
		}
	}

	private Warmup install(Warmup.Plan plan) {
		List<StartHolder> holders = new ArrayList<>();
		if (this.context.containsLocalBean(REGISTRATION_HOLD)) {
			holders.add(this.context.getBean(REGISTRATION_HOLD, StartHolder.class));
		}
		if (this.properties.isHoldSources()) {
			holders.add(this.context.getBean("gracefulSourceRegistry", StartHolder.class));
		}
		HeldStarts held = new HeldStarts(this.context.getBeanFactory());
		held.install(holders);
		Warmup warmup = new Warmup(this.shutdown, this.context.getBean("gracefulTrafficMonitor", TrafficMonitor.class),
				plan, held);
		this.context.addApplicationListener(warmup);
		this.warmup = warmup;
		return warmup;
	}

}
