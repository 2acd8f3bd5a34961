/**
 * What happens before there are beans, and when the start fails. Not API.
 */
@NullMarked
package dev.graceful.autoconfigure.process;

import org.jspecify.annotations.NullMarked;
