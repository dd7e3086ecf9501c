package dev.netmoor.model.conntrack;

import com.google.common.collect.Sets;
import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Collects changes to the host's rules, and selects the connections that those changes may no longer allow. */
public final class AffectedFlows implements Predicate<JudgedFlow> {
    private static final Set<Kind> AFFECT_ALL =
            Sets.immutableEnumSet(Kind.HOST_DEFAULT_DENY, Kind.FOREIGN_BRIDGE, Kind.SHARED_SUBNET);

    private final Set<IpAddress> addresses = new HashSet<>();
    private final List<BlockSet> blocks = new ArrayList<>();
    private boolean all;

    /** Selects every connection, for when it is not known what has changed. */
    public void addAll() {
        all = true;
    }

    public void add(Change change) {
        Resource resource = change.resource();
        Kind kind = resource.kind();
        boolean removed = change.after() == null;
        if (change.before() instanceof AddressList before && change.after() instanceof AddressList after) {
            blocks.add(BlockSet.of(Cidr.outermost(Stream.concat(
                            before.blocks().without(after.blocks()).stream(),
                            after.blocks().without(before.blocks()).stream())
                    .toList())));
        } else if (resource instanceof Ruleset ruleset) {
            all |= ruleset.table() == Ruleset.Table.INET;
        } else if (kind == Kind.SHARED_SUBNET
                ? removed
                : isCheckedOnce(kind) && (removed ? kind.permits() : kind.restricts())) {
            all |= AFFECT_ALL.contains(kind);
            addresses.addAll(resource.containerAddresses());
        }
    }

    /** An isolation exception also opens a link while the host's outbound traffic is closed. */
    private static boolean isCheckedOnce(Kind kind) {
        return kind.location().ruleGroups().contains(RuleFeature.FIREWALL) || kind == Kind.ISOLATION_EXCEPTION;
    }

    public boolean isEmpty() {
        return !all && addresses.isEmpty() && blocks.isEmpty();
    }

    @Override
    public boolean test(JudgedFlow flow) {
        return all || concerns(flow.client()) || concerns(flow.server());
    }

    private boolean concerns(IpAddress address) {
        return addresses.contains(address) || blocks.stream().anyMatch(changed -> changed.contains(address));
    }
}
