package dev.graceful.work;

/**
 * The periodic tasks of one scheduler, which can be made to rest and to tick again. They
 * are never cancelled for that, because a job may be waiting for one.
 */
interface Timers {

	/**
	 * Return whether Spring ends them as the context begins to close.
	 */
	default boolean areEndedBySpring() {
		return false;
	}

	/**
	 * Let no further run begin, as far as that can be done. Called repeatedly, because a
	 * task is out of reach while it runs.
	 * @return whether any task rests
	 */
	boolean rest();

	void tick();

}
