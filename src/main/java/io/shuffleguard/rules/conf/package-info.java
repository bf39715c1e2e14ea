/** Settings that are wrong whatever the storage. */
@NullMarked
package io.shuffleguard.rules.conf;

import org.jspecify.annotations.NullMarked;
