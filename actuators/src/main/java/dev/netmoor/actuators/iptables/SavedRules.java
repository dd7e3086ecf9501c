package dev.netmoor.actuators.iptables;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Program;
import java.util.List;

/** Reads the IPv4 rules of the back end that the host's {@code iptables} command uses, which Docker also uses. */
public final class SavedRules {
    private SavedRules() {}

    /**
     * Returns the rules as iptables-save prints them.
     *
     * @throws ActuatorException if iptables-save cannot print all of them
     */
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
