package io.shuffleguard.storage;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** An EC2 instance size. An {@code Nxlarge} has 4N vCPUs. */
public record NodeSize(String name, int vcpus) {
  /** Plain metal runs from 16 vCPUs to hundreds, so it counts as larger than any limit. */
  private static final NodeSize METAL = new NodeSize("metal", 192);

  /** From the smallest to the largest. */
  public static final List<NodeSize> ALL = all();

  public static final NodeSize UNLIMITED = new NodeSize("unlimited", Integer.MAX_VALUE);

  private static List<NodeSize> all() {
    List<NodeSize> sizes =
        new ArrayList<>(
            List.of(
                new NodeSize("medium", 1), new NodeSize("large", 2), new NodeSize("xlarge", 4)));
    IntStream.of(2, 3, 4, 6, 8, 9, 10, 12, 16, 18, 24, 32, 48, 56, 64, 96, 112, 224)
        .forEach(n -> sizes.add(new NodeSize(n + "xlarge", 4 * n)));
    sizes.add(METAL);
    IntStream.of(16, 24, 32, 48, 96)
        .forEach(n -> sizes.add(new NodeSize("metal-" + n + "xl", 4 * n)));
    return List.copyOf(sizes);
  }

  /** The size of an instance type such as {@code m5.24xlarge}. */
  public static Optional<NodeSize> ofInstanceType(String type) {
    String name = type.substring(type.indexOf('.') + 1);
    return ALL.stream().filter(size -> size.name.equals(name)).findFirst();
  }

  public boolean isAbove(NodeSize limit) {
    return limit.vcpus != UNLIMITED.vcpus && (vcpus > limit.vcpus || !hasKnownCpus());
  }

  public boolean hasKnownCpus() {
    return !name.equals(METAL.name);
  }

  /** How many pods fit by their CPU request. A node always keeps some CPU for itself. */
  public long podsOf(long milliCpu) {
    return (vcpus * 1000L - 1) / Math.max(1, milliCpu);
  }

  @Override
  public String toString() {
    return name;
  }
}
