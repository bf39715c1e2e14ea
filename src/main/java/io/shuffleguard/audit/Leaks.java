package io.shuffleguard.audit;

import java.util.List;

/** Block volumes that are billed and that no job will use again. */
public record Leaks(List<Leak> all, double pricePerGiB) {
  /** The command is for a person to run. It is empty for a volume that Spark did not make. */
  public record Leak(
      String kind, String namespace, String name, double gib, String why, String command) {
    public String title() {
      return kind + " " + (namespace.isEmpty() ? "" : namespace + "/") + name;
    }
  }

  public double gib() {
    return all.stream().mapToDouble(Leak::gib).sum();
  }

  public double monthlyCost() {
    return Math.round(gib() * pricePerGiB * 100) / 100.0;
  }
}
