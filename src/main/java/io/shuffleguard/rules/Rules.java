package io.shuffleguard.rules;

import io.shuffleguard.policy.PolicyReader;
import java.util.List;

/** Every rule, in the order in which findings are reported. */
public final class Rules {
  public static final List<Rule> ALL =
      List.of(
          new InvalidValue(),
          new DraBlockStorageAtScale(),
          new ReuseNeedsSpark34(),
          new SharedSingleAttachClaim(),
          new IncompleteOnDemandClaim(),
          new FixedClaimName(),
          new StorageClassMissing(),
          new DraWithoutShuffleTracking(),
          new VolumeBudget(),
          new ImmediateBinding(),
          new ZoneConflict(),
          new ExternalShuffleService(),
          new PluginWithoutReuse(),
          new WaitStarvesExecutors(),
          new ReadOnlyLocalDir(),
          new UnprovisionableClaim(),
          new ClaimPermissions(),
          new RemoteShuffleRequired(),
          new DraBlockStorage(),
          new ReuseIncomplete(),
          new ShortGracePeriod(),
          new AttachLimit(),
          new OversizedNode(),
          new DriverClaimCollision(),
          new ReuseRace(),
          new WaitStalls(),
          new ShortClaimAge(),
          new PluginDestroysData(),
          new PluginOnSharedStorage(),
          new RetainLeaksVolumes(),
          new ClaimMissing(),
          new UnusedClaim(),
          new DraChurn(),
          new RegistrationTuning(),
          new VolumeOwnership(),
          new QuotaExceeded(),
          new SlowShuffleStorage(),
          new MisspeltKey(),
          new UndeclaredGrowth());

  /** Those that one pod can settle. */
  public static final List<Rule> OF_PODS = ALL.stream().filter(PodRule.class::isInstance).toList();

  public static final String INVALID_VALUE = "invalid-value";
  public static final String OVERSIZED_NODE = "oversized-node";

  private Rules() {}

  public static List<Rule.About> catalogue() {
    return ALL.stream().map(Rule::about).toList();
  }

  /** A reader that knows these rules' ids, and refuses defaults that they would call invalid. */
  public static PolicyReader policyReader() {
    return new PolicyReader(
        catalogue().stream().map(Rule.About::id).toList(),
        conf ->
            InvalidValue.ofDefaults(conf)
                .findFirst()
                .ifPresent(
                    invalid -> {
                      throw invalid;
                    }));
  }
}
