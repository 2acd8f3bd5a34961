/**
 * Counts an application's runners as work in flight. Not API.
 */
@NullMarked
package dev.graceful.work.runner;

import org.jspecify.annotations.NullMarked;
