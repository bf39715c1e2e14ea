/** The claims and other volumes that pods mount. */
@NullMarked
package io.shuffleguard.rules.claims;

import org.jspecify.annotations.NullMarked;
