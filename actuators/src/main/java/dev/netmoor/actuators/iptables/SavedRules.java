package dev.netmoor.actuators.iptables;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Program;
import java.util.List;

/** The IPv4 rules of whichever back end the host's own {@code iptables} uses, as Docker does. */
public final class SavedRules {
    private SavedRules() {}

    /** As iptables-save prints them. Throws {@link ActuatorException} unless it prints them all. */
    public static List<String> read() {
        List<String> lines =
                new Program("iptables-save", "iptables").run("").lines().toList();
        if (lines.stream().anyMatch(line -> line.startsWith("#") && line.contains("incompatible"))) {
            throw new ActuatorException(
                    "iptables cannot list a table that was changed with nft",
                    "look for Docker's rules with nft list ruleset");
        }
        return lines.stream().filter(line -> line.startsWith("-A ")).toList();
    }
}
