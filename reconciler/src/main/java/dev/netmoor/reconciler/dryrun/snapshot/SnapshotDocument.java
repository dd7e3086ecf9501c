package dev.netmoor.reconciler.dryrun.snapshot;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.SettingParser;
import dev.netmoor.reconciler.dryrun.HostState;
import dev.netmoor.reconciler.dryrun.SyncState;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The JSON layout of a snapshot.
 *
 * @param version the version of the format
 * @param flows left out unless asked for, so that earlier releases can read the other snapshots
 */
record SnapshotDocument(
        @JsonProperty("version") int version,
        @JsonProperty("takenAt") String takenAt,
        @JsonProperty("inventory") Inventory inventory,
        @JsonProperty("observed") Observations observed,
        @JsonProperty("problems") List<Problem> problems,

        @JsonProperty("flows") @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
        FlowHistory flows) {
    static final int VERSION = 1;

    /** The observed state of the host, and of each running container by ID. */
    record Observations(
            @JsonProperty("host") Observed host,
            @JsonProperty("containers") Map<String, Observed> containers) {}

    static SnapshotDocument of(Snapshot snapshot) {
        HostState hostState = snapshot.hostState();
        Map<String, Observed> containers = new LinkedHashMap<>();
        hostState
                .inventory()
                .docker()
                .sandboxes()
                .forEach(sandbox -> containers.put(sandbox.id(), hostState.in(sandbox)));
        return new SnapshotDocument(
                VERSION,
                snapshot.takenAt().toString(),
                hostState.inventory(),
                new Observations(hostState.in(Scope.HOST), containers),
                snapshot.problems(),
                snapshot.flows());
    }

    /** Throws {@link BadInputException} if the document is inconsistent. */
    Snapshot snapshot() {
        Map<Scope, Observed> scopes = new HashMap<>(Map.of(Scope.HOST, observed.host()));
        inventory
                .docker()
                .namesByScope()
                .forEach((scope, name) -> scopes.put(
                        scope,
                        Optional.ofNullable(observed.containers().get(((Sandbox) scope).id()))
                                .orElseThrow(
                                        () -> SnapshotFormat.damaged("nothing is observed of " + Text.quoted(name)))));
        try {
            inventory.liveChanges().forEach(change -> SettingParser.parse(change.key(), change.item()));
            return new Snapshot(
                    Instant.parse(takenAt), new HostState(inventory, scopes, SyncState.UNKNOWN), problems, flows);
        } catch (BadInputException bad) {
            throw SnapshotFormat.damaged("in liveChanges, " + bad.reason());
        } catch (DateTimeException malformed) {
            throw SnapshotFormat.damaged("takenAt is not a time");
        }
    }
}
