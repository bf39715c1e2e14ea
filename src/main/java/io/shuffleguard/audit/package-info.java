/** Files or a cluster in, a report out. */
@NullMarked
package io.shuffleguard.audit;

import org.jspecify.annotations.NullMarked;
