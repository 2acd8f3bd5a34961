package dev.graceful.benchmarks;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleBinaryOperator;

/**
 * Repeated measurements of one thing.
 */
final class Samples {

	private final List<Double> values = new ArrayList<>();

	void add(double value) {
		this.values.add(value);
	}

	double median() {
		List<Double> sorted = this.values.stream().sorted().toList();
		return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
	}

	double mean() {
		return this.values.stream().mapToDouble(Double::doubleValue).average().orElseThrow();
	}

	/**
	 * Return the mean without the highest and the lowest tenth, which hold the pauses of
	 * the collector and of the machine.
	 */
	double middleMean() {
		int tenth = this.values.size() / 10;
		return this.values.stream()
			.mapToDouble(Double::doubleValue)
			.sorted()
			.skip(tenth)
			.limit(this.values.size() - 2L * tenth)
			.average()
			.orElseThrow();
	}

	/**
	 * Return twice the standard error of the mean.
	 */
	double error() {
		double mean = mean();
		double squares = this.values.stream().mapToDouble((value) -> (value - mean) * (value - mean)).sum();
		return 2 * Math.sqrt(squares / (this.values.size() - 1) / this.values.size());
	}

	String formatMean(int decimals) {
		String number = "%." + decimals + "f";
		return String.format(Locale.ROOT, number + " +/- " + number, mean(), error());
	}

	/**
	 * Combine each measurement with the one taken next to it, which shared its noise.
	 */
	Samples pairedWith(Samples other, DoubleBinaryOperator operator) {
		Samples result = new Samples();
		for (int i = 0; i < this.values.size(); i++) {
			result.add(operator.applyAsDouble(this.values.get(i), other.values.get(i)));
		}
		return result;
	}

	Samples over(Samples other) {
		return pairedWith(other, (own, theirs) -> own / theirs);
	}

	String format(int decimals) {
		String number = "%." + decimals + "f";
		return String.format(Locale.ROOT, number + " (" + number + " to " + number + ")", median(),
				Collections.min(this.values), Collections.max(this.values));
	}

}
