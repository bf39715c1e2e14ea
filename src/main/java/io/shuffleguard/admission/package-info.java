/** An AdmissionReview in, a patch or a refusal out. */
@NullMarked
package io.shuffleguard.admission;

import org.jspecify.annotations.NullMarked;
