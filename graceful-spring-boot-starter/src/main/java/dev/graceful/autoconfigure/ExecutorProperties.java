package dev.graceful.autoconfigure;

import java.util.ArrayList;
import java.util.List;

/**
 * Executors and schedulers.
 */
final class ExecutorProperties {

	/**
	 * Bean names of executors whose jobs are not waited for, such as one that runs an
	 * endless loop. An asterisk stands for any text.
	 */
	private List<String> exclude = new ArrayList<>();

	public List<String> getExclude() {
		return this.exclude;
	}

	public void setExclude(List<String> exclude) {
		this.exclude = exclude;
	}

}
