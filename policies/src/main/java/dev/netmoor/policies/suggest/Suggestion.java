package dev.netmoor.policies.suggest;

import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.model.text.BadInputException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A whole policy file whose firewall allows the flows that were seen.
 *
 * @param warnings what someone must know before enforcing it. The text has each of them as a comment too
 */
public record Suggestion(String text, List<String> warnings) {
    public Suggestion {
        warnings = List.copyOf(warnings);
    }

    /**
     * Writes the file.
     *
     * @param host what was observed on the host, which tells whose traffic could be seen
     * @param base a valid policy file whose other contents are kept, or null to start from nothing
     * @param names the containers, services and projects that get a rule, or none for all that have flows
     * @throws BadInputException if a name is unknown, or if there is nothing to write a rule for
     */
    public static Suggestion of(
            Inventory inventory, Observed host, FlowHistory history, @Nullable PolicyText base, List<String> names) {
        return new Suggester(
                        inventory, host, history, base == null ? new PolicyText("policy.yaml", "version: 1\n") : base)
                .suggest(names);
    }
}
