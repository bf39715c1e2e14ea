/** Writes an audit, in each format. */
@NullMarked
package io.shuffleguard.audit.report;

import org.jspecify.annotations.NullMarked;
