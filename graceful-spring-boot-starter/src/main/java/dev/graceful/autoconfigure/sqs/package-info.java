/**
 * Wires SQS listeners. Not API, except that the auto-configuration can be excluded.
 */
@NullMarked
package dev.graceful.autoconfigure.sqs;

import org.jspecify.annotations.NullMarked;
