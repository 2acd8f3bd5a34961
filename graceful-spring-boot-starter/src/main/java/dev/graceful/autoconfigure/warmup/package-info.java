/**
 * Wires the warm-up. Not API.
 */
@NullMarked
package dev.graceful.autoconfigure.warmup;

import org.jspecify.annotations.NullMarked;
