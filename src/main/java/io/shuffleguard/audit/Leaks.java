package io.shuffleguard.audit;

import java.util.List;

/** Block volumes that are billed and that no job will use again. */
record Leaks(List<Leak> all, double pricePerGiB) {
  /** The command is for a person to run. */
  record Leak(String kind, String namespace, String name, double gib, String why, String command) {
    String title() {
      return kind + " " + (namespace.isEmpty() ? "" : namespace + "/") + name;
    }
  }

  double gib() {
    return all.stream().mapToDouble(Leak::gib).sum();
  }

  double monthlyCost() {
    return Math.round(gib() * pricePerGiB * 100) / 100.0;
  }
}
