/** What an audit finds, whatever it reads and however it is reported. */
@NullMarked
package io.shuffleguard.audit;

import org.jspecify.annotations.NullMarked;
