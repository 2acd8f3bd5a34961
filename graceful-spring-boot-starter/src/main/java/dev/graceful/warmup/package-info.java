/**
 * Warms the application up before it says that it is ready. Not API.
 */
@NullMarked
package dev.graceful.warmup;

import org.jspecify.annotations.NullMarked;
