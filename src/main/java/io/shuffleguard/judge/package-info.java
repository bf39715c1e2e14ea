/** The one function behind admission, the audit and the demo: a workload in, a verdict out. */
@NullMarked
package io.shuffleguard.judge;

import org.jspecify.annotations.NullMarked;
