package dev.graceful.drill;

import java.nio.file.Path;

/**
 * A finished rollout, with what it left for the output files.
 */
record Run(RolloutResult result, TrafficLog traffic, Path log) {
}
