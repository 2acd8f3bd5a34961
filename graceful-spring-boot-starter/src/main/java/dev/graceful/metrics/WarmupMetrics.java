package dev.graceful.metrics;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;

import org.springframework.beans.factory.BeanFactory;

import dev.graceful.warmup.Warmup;
import dev.graceful.warmup.WarmupStatus;

/**
 * The meters of the warm-up.
 *
 * @param warmup the warm-up
 */
public record WarmupMetrics(Warmup warmup) implements MeterBinder {

	public static void bind(Warmup warmup, BeanFactory beans) {
		beans.getBeanProvider(MeterRegistry.class).ifUnique(new WarmupMetrics(warmup)::bindTo);
	}

	@Override
	public void bindTo(MeterRegistry registry) {
		FunctionCounter.builder("graceful.warmup.calls", this.warmup, (warmup) -> warmup.status().calls())
			.description("Requests and method calls of the warm-up that succeeded")
			.register(registry);
		FunctionCounter.builder("graceful.warmup.failures", this.warmup, (warmup) -> warmup.status().failed().size())
			.description("Requests and methods of the warm-up that were given up")
			.register(registry);
		time("duration", WarmupStatus::duration).description("Time that the warm-up has taken").register(registry);
		String latency = "Latency of the warm-up's calls";
		time("latency", WarmupStatus::firstLatency).tag("at", "beginning").description(latency).register(registry);
		time("latency", WarmupStatus::lastLatency).tag("at", "end").description(latency).register(registry);
	}

	private TimeGauge.Builder<Warmup> time(String name, Function<WarmupStatus, Duration> value) {
		return TimeGauge.builder("graceful.warmup." + name, this.warmup, TimeUnit.NANOSECONDS,
				(warmup) -> value.apply(warmup.status()).toNanos());
	}

}
