/**
 * The {@code graceful.*} properties. Every group is declared here, since Actuator shows a
 * group without a setter only if it is in the package of its owner. The classes are not
 * API.
 */
@NullMarked
package dev.graceful.autoconfigure.properties;

import org.jspecify.annotations.NullMarked;
