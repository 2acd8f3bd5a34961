package dev.graceful.autoconfigure.process;

import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

import dev.graceful.engine.InvalidPlanException;

/**
 * Turns a shutdown that could not run into a description and an action.
 */
final class InvalidPlanFailureAnalyzer extends AbstractFailureAnalyzer<InvalidPlanException> {

	@Override
	protected FailureAnalysis analyze(Throwable rootFailure, InvalidPlanException cause) {
		return new FailureAnalysis(cause.getProblem(), cause.getFix(), cause);
	}

}
