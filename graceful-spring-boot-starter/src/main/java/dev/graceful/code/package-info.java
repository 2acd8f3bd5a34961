/**
 * Tells from a stack whether a thread is doing the application's work. Not API.
 */
@NullMarked
package dev.graceful.code;

import org.jspecify.annotations.NullMarked;
