/**
 * Calls an annotated method of a bean, and waits for its result. Not API.
 */
@NullMarked
package dev.graceful.lifecycle.invoke;

import org.jspecify.annotations.NullMarked;
