package dev.graceful.drill;

import java.util.Locale;

/**
 * Collects shapes into an SVG document that needs no font, script or style sheet, and
 * keeps text as text.
 */
final class SvgCanvas {

	private static final int LONGEST_HEADING = 110;

	/** The size at which bold text is as wide as {@link #widthOf} says. */
	private static final double BOLD_SIZE = 11.5;

	private final StringBuilder shapes = new StringBuilder();

	private final StringBuilder panels = new StringBuilder();

	private int height;

	void rect(double x, double y, double width, double height, String color) {
		if (width > 0 && height > 0) {
			add("<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\"/>", x, y, width, height, color);
		}
	}

	void dashedLine(double x, double top, double bottom, String color) {
		add("<path d=\"M%.1f %.1fV%.1f\" stroke=\"%s\" stroke-dasharray=\"3 3\"/>", x, top, bottom, color);
	}

	void text(double x, double y, String anchor, String color, String text) {
		add("<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\" fill=\"%s\">%s</text>", x, y, anchor, color, escape(text));
	}

	/** A long heading is set smaller, and cut if even that does not fit. */
	void heading(double x, double y, double width, String color, String text) {
		String shown = (text.length() > LONGEST_HEADING) ? text.substring(0, LONGEST_HEADING) + "..." : text;
		long size = (long) Math.min(18, BOLD_SIZE * width / widthOf(shown));
		add("<text x=\"%.1f\" y=\"%.1f\" font-size=\"%d\" font-weight=\"bold\" fill=\"%s\">%s</text>", x, y, size,
				color, escape(shown));
	}

	/** An estimate that holds for the widest of the usual sans-serif fonts. */
	static double widthOf(String text) {
		return text.chars().mapToDouble((character) -> Character.isLowerCase(character) ? 6.8 : 7.6).sum();
	}

	/**
	 * Place what was drawn so far, so that the next shapes have their origin below it.
	 */
	void endPanel(int panelHeight) {
		this.panels.append("<g transform=\"translate(0 " + this.height + ")\">\n" + this.shapes + "</g>\n");
		this.shapes.setLength(0);
		this.height += panelHeight;
	}

	String toDocument(int width, String title) {
		return String.format(Locale.ROOT, """
				<svg xmlns="http://www.w3.org/2000/svg" width="%1$d" height="%2$d" viewBox="0 0 %1$d %2$d" role="img" \
				font-family="Helvetica, Arial, DejaVu Sans, sans-serif" font-size="12">
				<title>%3$s</title>
				<rect width="%1$d" height="%2$d" rx="8" fill="#ffffff"/>
				%4$s</svg>
				""", width, this.height, escape(title), this.panels);
	}

	private void add(String format, Object... values) {
		this.shapes.append(String.format(Locale.ROOT, format, values)).append('\n');
	}

	private static String escape(String text) {
		return text.replaceAll("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}]", " ")
			.replace("&", "&amp;")
			.replace("<", "&lt;")
			.replace(">", "&gt;");
	}

}
