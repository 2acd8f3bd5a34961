package dev.graceful.benchmarks;

import java.util.List;
import java.util.function.DoubleBinaryOperator;

/**
 * A measure taken of the starter, of plain Boot, and of plain Boot again. The second
 * plain one is the control: what it shows is the method's own error.
 */
final class Comparison {

	/**
	 * The starter, the plain one and the control.
	 */
	static final int SIDES = 3;

	private final List<Samples> sides = List.of(new Samples(), new Samples(), new Samples());

	/**
	 * Add a measurement. Those of one round must share their noise.
	 * @param side 0 for the starter
	 */
	void add(int side, double value) {
		this.sides.get(side).add(value);
	}

	void add(List<Double> round) {
		for (int side = 0; side < SIDES; side++) {
			add(side, round.get(side));
		}
	}

	/**
	 * Sum up the rounds as one. Each side is taken relative to its own round, so that a
	 * round in which the machine was slow does not outweigh the others.
	 */
	List<Double> typicalRound() {
		Samples plain = this.sides.get(1);
		return this.sides.stream().map((side) -> side.over(plain).middleMean() * plain.median()).toList();
	}

	void printRatio(String measure, int decimals, double target) {
		print(measure, decimals, (own, plain) -> own / plain, 3, 1, target);
	}

	void printDifference(String measure, double target) {
		print(measure, 0, (own, plain) -> own - plain, 0, 0, target);
	}

	private void print(String measure, int decimals, DoubleBinaryOperator compare, int resultDecimals, double same,
			double target) {
		Samples plain = this.sides.get(1);
		Samples result = this.sides.get(0).pairedWith(plain, compare);
		Samples control = this.sides.get(2).pairedWith(plain, compare);
		double excess = (result.mean() - target) * Math.signum(target - same);
		boolean couldTell = Math.abs(control.mean() - same) + control.error() <= Math.abs(target - same);
		System.out.printf("%s%n    %s, plain %s%n    result %s, control %s%n    target at %s %s: %s%n", measure,
				this.sides.get(0).format(decimals), plain.format(decimals), result.formatMean(resultDecimals),
				control.formatMean(resultDecimals), (target > same) ? "most" : "least", target,
				(excess > (couldTell ? 0 : result.error())) ? "NOT MET"
						: couldTell ? "met" : "NOT SHOWN, since the control is too rough");
	}

}
