/** Applies fixes to the files that jobs were read from. */
@NullMarked
package io.shuffleguard.audit.fix;

import org.jspecify.annotations.NullMarked;
