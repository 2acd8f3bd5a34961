package dev.graceful.drill;

/**
 * The measures, colours and parts that the charts of a picture share.
 */
final class Chart {

	static final int WIDTH = 920;

	static final int MARGIN = 24;

	static final int LEFT = 116;

	static final int RIGHT = WIDTH - 64;

	static final String INK = "#1f2328";

	static final String MUTED = "#59636e";

	static final String GRID = "#eaedf0";

	static final String SERVED = "#2f81c7";

	static final String LOST = "#d1342f";

	private Chart() {
	}

	/** Draw one entry of a legend, and return where the next begins. */
	static double drawKey(SvgCanvas canvas, double x, int y, String color, String label) {
		canvas.rect(x, y - 10, 11, 11, color);
		canvas.text(x + 16, y, "start", INK, label);
		return x + 32 + SvgCanvas.widthOf(label);
	}

	/** The next of 1, 2, 5, 10, 20, 50 and so on. */
	static long roundUp(double value) {
		long power = (long) Math.pow(10, Math.floor(Math.log10(Math.max(1, value))));
		return power * ((value <= power) ? 1 : (value <= 2 * power) ? 2 : (value <= 5 * power) ? 5 : 10);
	}

}
