package dev.graceful.web;

import org.springframework.util.ObjectUtils;
import org.springframework.util.StringUtils;

/**
 * The paths under which the application is mounted. A server sees a request before any
 * framework has told its context path from the rest.
 */
public final class ContextPaths {

	private static final int MOST = 16;

	private volatile String[] paths = {};

	/**
	 * Add a path as it stands in a request. One that is known costs next to nothing.
	 */
	public void add(String path) {
		if (!path.isEmpty() && !ObjectUtils.containsElement(this.paths, path)) {
			synchronized (this) {
				if (this.paths.length < MOST) {
					this.paths = StringUtils.addStringToArray(this.paths, path);
				}
			}
		}
	}

	/**
	 * Return the length of the context path at the start of a request's path.
	 */
	int lengthIn(String path) {
		int longest = 0;
		for (String candidate : this.paths) {
			int length = candidate.length();
			if (length > longest && path.startsWith(candidate)
					&& (path.length() == length || path.charAt(length) == '/' || path.charAt(length) == '?')) {
				longest = length;
			}
		}
		return longest;
	}

}
