/**
 * Drains Quartz schedulers. Not API.
 */
@NullMarked
package dev.graceful.source.quartz;

import org.jspecify.annotations.NullMarked;
