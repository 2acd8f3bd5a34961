/**
 * The switches of the starter and its features. Not API.
 */
@NullMarked
package dev.graceful.autoconfigure.condition;

import org.jspecify.annotations.NullMarked;
