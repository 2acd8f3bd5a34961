/**
 * Wires Spring Batch jobs. Not API, except that the auto-configuration can be excluded.
 */
@NullMarked
package dev.graceful.autoconfigure.batch;

import org.jspecify.annotations.NullMarked;
