/**
 * Wires message flows and their listeners. Not API, except that the auto-configuration
 * can be excluded.
 */
@NullMarked
package dev.graceful.autoconfigure.flows;

import org.jspecify.annotations.NullMarked;
