/**
 * Wires the probes, the meters and the report of the properties. Not API.
 */
@NullMarked
package dev.graceful.autoconfigure.actuate;

import org.jspecify.annotations.NullMarked;
