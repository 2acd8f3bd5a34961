/**
 * Binds and checks the properties, and turns them into what the other packages work with.
 * Not API.
 */
@NullMarked
package dev.graceful.autoconfigure.settings;

import org.jspecify.annotations.NullMarked;
