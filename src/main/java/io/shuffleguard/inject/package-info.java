/** What Shuffleguard fills in, one injection a file. */
@NullMarked
package io.shuffleguard.inject;

import org.jspecify.annotations.NullMarked;
