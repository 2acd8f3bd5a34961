/**
 * Drains Spring Batch jobs. Not API.
 */
@NullMarked
package dev.graceful.source.batch;

import org.jspecify.annotations.NullMarked;
