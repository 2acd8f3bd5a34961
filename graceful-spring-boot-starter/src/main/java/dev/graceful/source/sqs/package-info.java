/**
 * Drains the SQS listeners of Spring Cloud AWS. Not API.
 */
@NullMarked
package dev.graceful.source.sqs;

import org.jspecify.annotations.NullMarked;
