package dev.graceful.autoconfigure.process;

/**
 * The generation of Spring Boot that this jar is compiled against.
 */
final class BuiltFor {

	static final int BOOT = 3;

	private BuiltFor() {
	}

}
