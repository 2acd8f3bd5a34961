package dev.graceful.autoconfigure.properties;

import java.util.ArrayList;
import java.util.List;

/**
 * Sources of work that the starter does not know.
 */
public final class SourceProperties {

	/**
	 * Names of Lifecycle beans that take in work, with '*' for any text. They are stopped
	 * with the message listeners, instead of after FLUSH.
	 */
	private List<String> include = new ArrayList<>();

	public List<String> getInclude() {
		return this.include;
	}

	public void setInclude(List<String> include) {
		this.include = include;
	}

}
