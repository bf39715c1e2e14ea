package io.shuffleguard.agent.driver;

import io.shuffleguard.agent.Messages;

/** What one map task wrote. */
final class Output {
  final int shuffleId;
  final long mapId;

  /** How long the task took. */
  final long millis;

  Output(int shuffleId, long mapId, long millis) {
    this.shuffleId = shuffleId;
    this.mapId = mapId;
    this.millis = millis;
  }

  String name() {
    return Messages.output(shuffleId, mapId);
  }
}
