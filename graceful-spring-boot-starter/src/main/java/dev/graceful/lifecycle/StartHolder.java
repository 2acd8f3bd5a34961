package dev.graceful.lifecycle;

/**
 * Knows of something that should not start before the application is warm.
 */
public interface StartHolder {

	void hold(HeldStarts starts);

}
