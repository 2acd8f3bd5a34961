/**
 * Finds the endpoints behind Spring Cloud Stream's input bindings. Not API.
 */
@NullMarked
package dev.graceful.source.stream;

import org.jspecify.annotations.NullMarked;
