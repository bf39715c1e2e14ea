package io.shuffleguard.inject;

import io.shuffleguard.context.Context;
import io.shuffleguard.document.Quantities;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Volume;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the class and size of the driver's and the executor's on-demand claims. */
final class DistinctClaimSize implements Injection.OfConf {
  private static final About ABOUT =
      new About(
          "distinct-claim-size",
          "With reuse on, adds 1Gi to an executor's on-demand claim that has the class and size of"
              + " the driver's.",
          "Spark picks a claim to reuse by class and size. It could hand a new executor the"
              + " driver's live claim, which a block volume cannot attach twice.");

  @Override
  public About about() {
    return ABOUT;
  }

  @Override
  public Map<String, String> settings(SparkJob job, Context context) {
    Map<String, String> settings = new LinkedHashMap<>();
    for (Volume claim : job.claimsLikeDrivers()) {
      List<Long> taken =
          job.driver().claimsCreatedBySpark().stream()
              .flatMap(volume -> volume.size().bytes().stream())
              .toList();
      long bytes = claim.size().bytes().orElseThrow();
      while (taken.contains(bytes)) {
        bytes += Quantities.GIB;
      }
      if (bytes > 0) {
        settings.put(claim.size().name(), Quantities.ofBytes(bytes));
      }
    }
    return settings;
  }
}
