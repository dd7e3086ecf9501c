package dev.netmoor.reconciler.formats;

import com.google.common.collect.ImmutableMap;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.Verdict;
import dev.netmoor.reconciler.api.AppliedView;
import dev.netmoor.reconciler.api.CommandView;
import dev.netmoor.reconciler.api.DiffView;
import dev.netmoor.reconciler.api.EnvView;
import dev.netmoor.reconciler.api.ErrorView;
import dev.netmoor.reconciler.api.StatusView;
import dev.netmoor.reconciler.doctor.Diagnosis;
import dev.netmoor.reconciler.snapshot.Snapshot;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Keeps the fields and constants of every document, including those that no sample happens to have. */
class WireNamesTest {
    private static final Map<String, Class<?>> API = ImmutableMap.<String, Class<?>>builder()
            .put("status", StatusView.class)
            .put("diff", DiffView.class)
            .put("changes", AppliedView.Recent.class)
            .put("env", EnvView.class)
            .put("error", ErrorView.class)
            .put("command-request", CommandView.Request.class)
            .put("command-reply", CommandView.Outcome.class)
            .put("snapshot-request", Snapshot.Request.class)
            .put("doctor", Diagnosis.class)
            .put("why.connections[]", Verdict.class)
            .buildOrThrow();

    /** The inventory holds every type of etcd, and all of the store but the policy's text. */
    private static final Map<String, Class<?>> STORED =
            Map.of("inventory", Inventory.class, "observed", Observed.class, "policy-text", PolicyText.class);

    @Test
    void theApiKeepsEveryFieldAndConstant() throws IOException {
        Golden.assertKeepsNames("api-names.txt", new WireTypes(API).names());
    }

    @Test
    void whatIsStoredKeepsEveryFieldAndConstant() throws IOException {
        Golden.assertKeepsNames("stored-names.txt", new WireTypes(STORED).names());
    }
}
