package dev.graceful.drill;

import java.util.List;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

/**
 * Draws the latency of each second after readiness.
 */
final class ArrivalRenderer {

	private static final int TOP = 84;

	private static final int BOTTOM = 204;

	private static final String P99 = "#a9cdec";

	private static final String BAND = "#f6f8fa";

	private final SvgCanvas canvas;

	private final Arrival arrival;

	private final double step;

	private final double peak;

	/** The peak is the latency at the top of the chart. */
	ArrivalRenderer(SvgCanvas canvas, Arrival arrival, double peak) {
		this.canvas = canvas;
		this.arrival = arrival;
		this.step = (double) (Chart.RIGHT - Chart.LEFT) / arrival.seconds().size();
		this.peak = peak;
	}

	static double peakOf(@Nullable Arrival arrival) {
		return (arrival == null) ? 0
				: arrival.seconds()
					.stream()
					.mapToDouble((second) -> Objects.requireNonNullElse(second.p99Millis(), 0.0))
					.reduce(1, Math::max);
	}

	/** Draw, and return the height used. */
	int draw(RolloutResult.Startup startup) {
		this.canvas.rect(Chart.MARGIN, 0, Chart.WIDTH - 2 * Chart.MARGIN, 1, Chart.GRID);
		this.canvas.text(Chart.MARGIN, 24, "start", Chart.INK,
				"Arrival: " + SummaryFormatter.arrival(startup, this.arrival));
		drawBand(this.arrival.first(), "First " + Arrival.FIRST_SECONDS + " s: ", "start");
		drawBand(this.arrival.steady(), "Steady: ", "end");
		this.canvas.text(Chart.LEFT - 10, TOP - 20, "end", Chart.INK, "Latency, ms");
		for (long millis = 0; millis <= this.peak; millis += Chart.roundUp(this.peak / 4)) {
			this.canvas.rect(Chart.LEFT, y((double) millis), Chart.RIGHT - Chart.LEFT, 1, Chart.GRID);
			this.canvas.text(Chart.LEFT - 10, y((double) millis) + 4, "end", Chart.MUTED,
					SummaryFormatter.count(millis));
		}
		List<Arrival.Window> seconds = this.arrival.seconds();
		seconds.forEach(this::drawSecond);
		for (long second = 0; second <= seconds.size(); second += Chart.roundUp(seconds.size() / 12.0)) {
			this.canvas.text(x(second * 1000), BOTTOM + 19, "middle", Chart.MUTED, second + " s");
		}
		int y = BOTTOM + 48;
		this.canvas.text(Chart.LEFT, y, "start", Chart.MUTED, "After readiness:");
		double x = Chart.drawKey(this.canvas, Chart.LEFT + 130, y, Chart.SERVED, "p50");
		x = Chart.drawKey(this.canvas, x, y, P99, "p99");
		Chart.drawKey(this.canvas, x, y, Chart.LOST, SummaryFormatter.count(this.arrival.lost()) + " lost");
		return y + 20;
	}

	private void drawBand(Arrival.Window window, String label, String anchor) {
		double left = x(window.fromMillis());
		double right = x(window.toMillis());
		this.canvas.rect(left, TOP - 26, right - left, BOTTOM - TOP + 26, BAND);
		this.canvas.rect(left, TOP - 28, right - left, 2, Chart.MUTED);
		this.canvas.text(anchor.equals("start") ? left : right, TOP - 34, anchor, Chart.INK,
				label + SummaryFormatter.latencies(window));
	}

	private void drawSecond(Arrival.Window second) {
		double gap = Math.min(2, this.step / 8);
		double left = x(second.fromMillis()) + gap;
		double width = this.step - 2 * gap;
		double top = y(second.p99Millis());
		this.canvas.rect(left, top, width, BOTTOM - top, P99);
		this.canvas.rect(left, y(second.p50Millis()), width, BOTTOM - y(second.p50Millis()), Chart.SERVED);
		if (second.lost() > 0) {
			this.canvas.rect(left, BOTTOM + 1, width, 4, Chart.LOST);
		}
		String label = SummaryFormatter.figure(second.p99Millis());
		if (SvgCanvas.widthOf(label) < this.step + 4) {
			this.canvas.text(left + width / 2, top - 4, "middle", Chart.MUTED, label);
		}
	}

	private double x(long millis) {
		return Chart.LEFT + millis / 1000.0 * this.step;
	}

	private double y(@Nullable Double millis) {
		return BOTTOM - ((millis != null) ? (BOTTOM - TOP) * millis / this.peak : 0);
	}

}
