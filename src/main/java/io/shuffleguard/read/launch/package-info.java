/** A launcher's options, request or conf file become a job. */
@NullMarked
package io.shuffleguard.read.launch;

import org.jspecify.annotations.NullMarked;
