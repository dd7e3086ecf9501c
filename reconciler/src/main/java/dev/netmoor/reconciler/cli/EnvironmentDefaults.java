package dev.netmoor.reconciler.cli;

import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * Gives every option an environment variable: {@code --state-dir} is NETMOOR_STATE_DIR. An empty variable counts as
 * unset.
 */
record EnvironmentDefaults(Map<String, String> environment) implements CommandLine.IDefaultValueProvider {
    @Override
    public @Nullable String defaultValue(CommandLine.Model.ArgSpec argument) {
        if (!(argument instanceof CommandLine.Model.OptionSpec option) || option.usageHelp() || option.versionHelp()) {
            return null;
        }
        String own = variableOf(option);
        return (own.equals("NETMOOR_DOCKER_HOST") ? Stream.of(own, "DOCKER_HOST") : Stream.of(own))
                .map(variable -> environment.getOrDefault(variable, "").strip())
                .filter(value -> !value.isEmpty())
                .findFirst()
                .orElse(null);
    }

    static String variableOf(CommandLine.Model.OptionSpec option) {
        return "NETMOOR_"
                + option.longestName().substring(2).toUpperCase(Locale.ROOT).replace('-', '_');
    }
}
