package dev.graceful.drill;

import java.util.List;

import org.jspecify.annotations.Nullable;

/**
 * Stacks the charts of a result, and of its baseline, into one SVG document. The runs
 * share their axes of time and latency, so that the eye can compare them.
 */
final class Picture {

	private Picture() {
	}

	static String of(RolloutResult result, @Nullable RolloutResult baseline) {
		List<RolloutResult> runs = (baseline != null) ? List.of(baseline, result) : List.of(result);
		List<String> titles = (baseline != null)
				? List.of(ComparisonFormatter.WITHOUT + ". ", ComparisonFormatter.WITH + ". ") : List.of("");
		long end = runs.stream().mapToLong(TimelineRenderer::endOf).reduce(0, Math::max);
		double peak = runs.stream()
			.map(RolloutResult::arrival)
			.mapToDouble(ArrivalRenderer::peakOf)
			.reduce(1, Math::max);
		SvgCanvas canvas = new SvgCanvas();
		for (int i = 0; i < runs.size(); i++) {
			RolloutResult run = runs.get(i);
			if (i > 0) {
				canvas.rect(0, 0, Chart.WIDTH, 1, Chart.MUTED);
			}
			canvas.endPanel(new TimelineRenderer(canvas, run, end).draw(titles.get(i) + run.verdict()));
			Arrival arrival = run.arrival();
			if (arrival != null) {
				canvas.endPanel(new ArrivalRenderer(canvas, arrival, peak).draw(run.startup()));
			}
		}
		return canvas.toDocument(Chart.WIDTH, result.verdict());
	}

}
