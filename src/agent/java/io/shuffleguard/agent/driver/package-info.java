/**
 * The driver's half: waits for a lost executor's outputs, and gives its claims to the replacement.
 */
package io.shuffleguard.agent.driver;
