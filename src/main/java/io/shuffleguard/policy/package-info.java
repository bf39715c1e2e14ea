/** The ShufflePolicy, its defaults and validation, and the modes of a namespace. */
@NullMarked
package io.shuffleguard.policy;

import org.jspecify.annotations.NullMarked;
