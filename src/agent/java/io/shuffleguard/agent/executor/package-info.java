/**
 * The executor's half: takes a dead executor's shuffle files off the volume before the first task.
 */
package io.shuffleguard.agent.executor;
