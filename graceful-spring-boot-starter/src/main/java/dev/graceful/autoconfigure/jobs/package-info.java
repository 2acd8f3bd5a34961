/**
 * Wires the job runners. Not API, except that the auto-configuration can be excluded.
 */
@NullMarked
package dev.graceful.autoconfigure.jobs;

import org.jspecify.annotations.NullMarked;
