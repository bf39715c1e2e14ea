/** Audits a live cluster. */
@NullMarked
package io.shuffleguard.audit.cluster;

import org.jspecify.annotations.NullMarked;
