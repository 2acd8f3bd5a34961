/**
 * Wires the embedded servers and Actuator's routes. Not API.
 */
@NullMarked
package dev.graceful.autoconfigure.web;

import org.jspecify.annotations.NullMarked;
