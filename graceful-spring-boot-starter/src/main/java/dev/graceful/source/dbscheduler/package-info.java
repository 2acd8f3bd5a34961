/**
 * Drains db-scheduler. Not API.
 */
@NullMarked
package dev.graceful.source.dbscheduler;

import org.jspecify.annotations.NullMarked;
