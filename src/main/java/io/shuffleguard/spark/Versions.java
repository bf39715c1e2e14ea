package io.shuffleguard.spark;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What every source says a job's Spark version is. They may disagree, and there may be none.
 *
 * @param isFork a source names EMR's Spark, the one fork that can be told from outside
 */
public record Versions(List<SparkVersion> all, boolean isFork) {

  /** From version fields, labels and EMR releases, and from the images that the conf names. */
  public static Versions of(SparkConf conf, String... stated) {
    List<String> images = Arrays.stream(Role.values()).map(role -> conf.image(role)).toList();
    return new Versions(
        Stream.concat(
                Arrays.stream(stated).map(SparkVersion::parse),
                images.stream().map(SparkVersion::ofImage))
            .flatMap(Optional::stream)
            .distinct()
            .toList(),
        Stream.concat(Arrays.stream(stated), images.stream()).anyMatch(SparkVersion::namesEmr));
  }

  public boolean areAtLeast(int major, int minor) {
    return are(version -> version.isAtLeast(major, minor));
  }

  /** The answer on which all sources agree. */
  public boolean are(Predicate<SparkVersion> test) {
    if (all.isEmpty()) {
      throw new Unknown(
          "the Spark version is not known",
          "put it in the image's tag, or give audit --spark-version");
    }
    long matching = all.stream().filter(test).count();
    if (matching != 0 && matching != all.size()) {
      throw new Unknown(
          "the Spark version is given as " + this,
          "make the image, the submitter and the version field agree");
    }
    return matching != 0;
  }

  @Override
  public String toString() {
    return all.stream().map(SparkVersion::toString).collect(joining(" and "));
  }
}
