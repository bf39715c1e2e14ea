/**
 * The recovery agent, which runs inside Spark's JVMs. It is Java 8, and needs only Spark's own
 * jars. NullAway takes its packages for null-marked, as that annotation needs Java 9.
 */
package io.shuffleguard.agent;
