/**
 * What the starter needs of other libraries beyond their API, and how it steps aside when
 * that is missing. Not API.
 */
@NullMarked
package dev.graceful.internals;

import org.jspecify.annotations.NullMarked;
