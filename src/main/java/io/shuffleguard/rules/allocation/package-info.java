/** How many executors and volumes a job asks for. */
@NullMarked
package io.shuffleguard.rules.allocation;

import org.jspecify.annotations.NullMarked;
