package dev.netmoor.actuators.nftables;

import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.firewall.Cutoff;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Manages the tables "inet netmoor_cutoff" for addresses and "bridge netmoor_cutoff" for ports. They are the fallback
 * when the other rules do not load, so they use no sets, conntrack or libnftables, and each is written in its own
 * transaction.
 */
public final class CutoffActuator implements Actuator {
    private static final TableName ADDRESSES = new TableName("inet", Marks.CUTOFF_TABLE);
    private static final TableName PORTS = new TableName("bridge", Marks.CUTOFF_TABLE);
    private static final List<TableName> TABLES = List.of(ADDRESSES, PORTS);

    private static final int NEW_TABLE = 0;
    private static final int DELETE_TABLE = 2;
    private static final int NEW_CHAIN = 3;
    private static final int NEW_RULE = 6;
    private static final int TABLE_FLAGS = 2;
    private static final int CHAIN_HOOK = 4;
    private static final int CHAIN_TYPE = 7;
    private static final int HOOK_NUMBER = 1;
    private static final int HOOK_PRIORITY = 2;

    /** This priority runs before conntrack and SNAT. At postrouting, DNAT has already happened. */
    private static final int PRIORITY = -450;

    /** The inet and bridge families use the same hook numbers. */
    private enum Hook {
        PREROUTING("prerouting", 0),
        POSTROUTING("postrouting", 4);

        private final String chain;
        private final int number;

        Hook(String chain, int number) {
            this.chain = chain;
            this.number = number;
        }

        String chain() {
            return chain;
        }
    }

    private final Nftables nftables;
    private final NftablesReader reader;

    public CutoffActuator(Nftables nftables) {
        this.nftables = nftables;
        this.reader = nftables.reader();
    }

    /** Returns whether the notification may change the result of {@link #observe}. */
    public static boolean isAffectedBy(Notification notification) {
        return TABLES.stream().anyMatch(notification::isWithin);
    }

    @Override
    public Observed observe() {
        return new Observed(
                TABLES.stream()
                        .flatMap(table -> read(table).stream())
                        .distinct()
                        .toList(),
                List.of());
    }

    /** Returns the cutoffs in force, or {@link Cutoff#ALTERED} if the table is empty or holds anything else. */
    private Set<Cutoff> read(TableName table) {
        return reader.table(table).isEmpty() ? Set.of() : reader.consistently(() -> Optional.of(attempt(table)));
    }

    private Set<Cutoff> attempt(TableName table) {
        Optional<Attributes> header = reader.table(table);
        if (header.isEmpty()) {
            return Set.of();
        }
        List<Attributes> chains = reader.chains(table);
        if (header.get().be32(TABLE_FLAGS).orElse(0) != 0
                || chains.size() != Hook.values().length
                || !Stream.of(Hook.values()).allMatch(hook -> chains.stream().anyMatch(chain -> isAt(hook, chain)))) {
            return Set.of(Cutoff.ALTERED);
        }
        List<Cutoff> sending = cutoffsAt(table, Hook.PREROUTING);
        boolean intact = !sending.isEmpty()
                && !sending.contains(Cutoff.ALTERED)
                && sending.equals(cutoffsAt(table, Hook.POSTROUTING));
        return intact ? new LinkedHashSet<>(sending) : Set.of(Cutoff.ALTERED);
    }

    private static boolean isAt(Hook hook, Attributes chain) {
        return chain.string(NftablesReader.CHAIN_NAME).equals(Optional.of(hook.chain()))
                && chain.nested(CHAIN_HOOK).be32(HOOK_NUMBER).equals(Optional.of(hook.number))
                && chain.nested(CHAIN_HOOK).be32(HOOK_PRIORITY).equals(Optional.of(PRIORITY))
                && chain.be32(NftablesReader.CHAIN_POLICY).equals(Optional.of(NftablesReader.ACCEPT));
    }

    private List<Cutoff> cutoffsAt(TableName table, Hook hook) {
        return reader.rules(table, hook.chain()).stream()
                .map(rule -> CutoffRules.decode(rule, hook == Hook.PREROUTING)
                        .filter(cutoff -> belongsIn(table, cutoff))
                        .orElse(Cutoff.ALTERED))
                .toList();
    }

    private static boolean belongsIn(TableName table, Cutoff cutoff) {
        return !cutoff.intact() || table.equals(cutoff.address() != null ? ADDRESSES : PORTS);
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        List<Failure> failures = new ArrayList<>();
        for (TableName table : TABLES) {
            List<Change> here = changes.stream()
                    .filter(change -> belongsIn(table, (Cutoff) change.resource()))
                    .toList();
            try {
                rewrite(table, here);
            } catch (ActuatorException refusal) {
                here.forEach(change -> failures.add(new Failure(change, refusal.detail())));
            }
        }
        return failures;
    }

    private void rewrite(TableName table, List<Change> changes) {
        Set<Cutoff> before = read(table);
        Set<Cutoff> after = new LinkedHashSet<>(before);
        for (Change change : changes) {
            after.remove(change.before());
            if (change.after() instanceof Cutoff added) {
                after.add(added);
            }
        }
        if (after.equals(before)) {
            return;
        }
        after.remove(Cutoff.ALTERED);
        List<Message> batch = new ArrayList<>();
        if (!before.isEmpty()) {
            batch.add(NftablesReader.request(table, DELETE_TABLE, 0, Attributes.builder()));
        }
        if (!after.isEmpty()) {
            batch.add(
                    NftablesReader.request(table, NEW_TABLE, Message.CREATE | Message.EXCLUSIVE, Attributes.builder()));
            for (Hook hook : Hook.values()) {
                batch.add(newChain(table, hook));
                after.forEach(cutoff -> batch.add(newRule(table, hook, cutoff)));
            }
        }
        nftables.write(batch);
    }

    private static Message newChain(TableName table, Hook hook) {
        Attributes place = Attributes.builder()
                .be32(HOOK_NUMBER, hook.number)
                .be32(HOOK_PRIORITY, PRIORITY)
                .build();
        return NftablesReader.request(
                table,
                NEW_CHAIN,
                Message.CREATE,
                Attributes.builder()
                        .string(NftablesReader.CHAIN_NAME, hook.chain())
                        .nested(CHAIN_HOOK, place)
                        .string(CHAIN_TYPE, "filter"));
    }

    private static Message newRule(TableName table, Hook hook, Cutoff cutoff) {
        return NftablesReader.request(
                table,
                NEW_RULE,
                Message.CREATE,
                Rule.encode(hook.chain(), CutoffRules.of(cutoff, hook == Hook.PREROUTING)));
    }
}
