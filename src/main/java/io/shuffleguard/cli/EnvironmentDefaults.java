package io.shuffleguard.cli;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * Gives every flag a variable: {@code --tls-cert} is {@code SHUFFLEGUARD_TLS_CERT}. The flag wins.
 */
final class EnvironmentDefaults implements CommandLine.IDefaultValueProvider {
  @Override
  public @Nullable String defaultValue(CommandLine.Model.ArgSpec argument) {
    if (!(argument instanceof CommandLine.Model.OptionSpec option)
        || option.usageHelp()
        || option.versionHelp()) {
      return null;
    }
    String value =
        System.getenv(
            "SHUFFLEGUARD_"
                + option.longestName().substring(2).replace('-', '_').toUpperCase(Locale.ROOT));
    // For a Service named shuffleguard, Kubernetes sets SHUFFLEGUARD_PORT to tcp://address:port.
    return value == null || value.isEmpty() || value.startsWith("tcp://") ? null : value;
  }
}
