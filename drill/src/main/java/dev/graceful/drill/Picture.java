package dev.graceful.drill;

/**
 * Stacks the charts of a result into one SVG document.
 */
final class Picture {

	private Picture() {
	}

	static String of(RolloutResult result) {
		SvgCanvas canvas = new SvgCanvas();
		canvas.endPanel(new TimelineRenderer(canvas, result).draw());
		Arrival arrival = result.arrival();
		if (arrival != null) {
			canvas
				.endPanel(new ArrivalRenderer(canvas, arrival, ArrivalRenderer.peakOf(arrival)).draw(result.startup()));
		}
		return canvas.toDocument(Chart.WIDTH, result.verdict());
	}

}
