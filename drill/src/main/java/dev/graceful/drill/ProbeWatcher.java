package dev.graceful.drill;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

/**
 * Calls a probe ten times a second, each on a new connection as the kubelet does, and
 * keeps the moments at which its answer changed.
 */
final class ProbeWatcher implements AutoCloseable {

	private final Queue<Sample> samples = new ConcurrentLinkedQueue<>();

	private final ScheduledExecutorService executor = Executors.newSingleThreadScheduledExecutor();

	private final Set<String> watched = ConcurrentHashMap.newKeySet();

	private final Map<String, RolloutResult.UnwatchedProbe> unwatched = new LinkedHashMap<>();

	private final Map<String, RequestTemplate> candidates;

	private final Set<String> named;

	ProbeWatcher(Map<String, RequestTemplate> candidates, Set<String> named) {
		this.candidates = candidates;
		this.named = named;
	}

	/**
	 * Watch those probes that succeed now. Calls to a path that is no probe would count
	 * as traffic, and keep an application that waits for silence from stopping.
	 */
	void start() {
		this.candidates.forEach(this::adopt);
		this.executor.scheduleWithFixedDelay(() -> this.candidates.forEach((name, probe) -> {
			if (this.watched.contains(name)) {
				sample(name, probe);
			}
		}), 0, 100, TimeUnit.MILLISECONDS);
	}

	/**
	 * A probe can come up later than the application, so none is given up at first try.
	 */
	void retry(Consumer<String> progress) {
		this.candidates.forEach(this::adopt);
		unwatched().forEach((probe) -> progress.accept("Not watching " + probe.name() + ": " + probe.describe() + "."));
	}

	private void adopt(String name, RequestTemplate probe) {
		if (this.watched.contains(name)) {
			return;
		}
		HttpConnection.Response response = call(probe, 5000);
		if (response.isSuccess()) {
			this.unwatched.remove(name);
			this.watched.add(name);
		}
		else {
			this.unwatched.put(name, new RolloutResult.UnwatchedProbe(name, probe.describe(), response.status(),
					this.named.contains(name)));
		}
	}

	List<RolloutResult.UnwatchedProbe> unwatched() {
		return List.copyOf(this.unwatched.values());
	}

	private void sample(String name, RequestTemplate probe) {
		HttpConnection.Response response = call(probe, 1000);
		this.samples.add(new Sample(name, System.nanoTime(), response.status(), healthOf(response)));
	}

	/** The changes of each probe's answer, in milliseconds from an origin. */
	Map<String, List<RolloutResult.ProbeAnswer>> answers(long origin) {
		Map<String, List<RolloutResult.ProbeAnswer>> answers = new LinkedHashMap<>();
		for (Sample sample : this.samples) {
			List<RolloutResult.ProbeAnswer> list = answers.computeIfAbsent(sample.probe(), (name) -> new ArrayList<>());
			RolloutResult.ProbeAnswer answer = new RolloutResult.ProbeAnswer(
					TimeUnit.NANOSECONDS.toMillis(sample.nanos() - origin), sample.status(), sample.health());
			if (list.isEmpty() || !list.get(list.size() - 1).describe().equals(answer.describe())) {
				list.add(answer);
			}
		}
		return answers;
	}

	@Override
	public void close() {
		this.executor.shutdownNow();
	}

	/** Call a probe once. Status 0 stands for no answer. */
	static HttpConnection.Response call(RequestTemplate probe, int timeoutMillis) {
		try (HttpConnection connection = new HttpConnection()) {
			connection.connect(probe.address(), timeoutMillis);
			return connection.exchange(probe.create(""));
		}
		catch (IOException ex) {
			return new HttpConnection.Response(0, "");
		}
	}

	private static String healthOf(HttpConnection.Response response) {
		try {
			String status = JsonMapper.shared().readTree(response.body()).path("status").stringValue("");
			return status.matches("\\w{1,32}") ? status : "";
		}
		catch (JacksonException ex) {
			return "";
		}
	}

	private record Sample(String probe, long nanos, int status, String health) {
	}

}
