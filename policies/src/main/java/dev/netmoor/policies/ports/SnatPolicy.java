package dev.netmoor.policies.ports;

import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.ports.SourceNat;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * {@code snat}: the source address of what a container sends. Without that setting, its floating IP is the source.
 *
 * @param absentSources those of its {@code snat} addresses that the host does not have
 */
public record SnatPolicy(ResolvedContainer container, List<FloatingIp> floatingIps, List<IpAddress> absentSources)
        implements Policy {

    public static void select(Topology topology, FloatingIps floatingIps, Selection selection) {
        selection.addForEach(
                topology.withSetting(Key.SNAT, Key.FLOATING_IP),
                container -> new SnatPolicy(
                        container,
                        floatingIps.heldBy(container),
                        container.settings().all(Setting.Snat.class).stream()
                                .map(item -> item.setting().source())
                                .filter(source -> floatingIps.hostLacks(
                                        source, topology.inventory().host()))
                                .toList()));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        Map<Family, SourcedSetting<Setting.Snat>> stated = new EnumMap<>(Family.class);
        for (SourcedSetting<Setting.Snat> item : container.settings().all(Setting.Snat.class)) {
            IpAddress source = item.setting().source();
            Provenance provenance = container.provenance(item);
            SourcedSetting<Setting.Snat> winner = stated.putIfAbsent(source.family(), item);
            if (winner != null) {
                output.report(provenance.error(
                        ProblemCode.SETTING_CONFLICT,
                        source + " loses to " + winner.setting() + " ("
                                + winner.origin().place() + ")",
                        "state one source address for " + source.family()));
            } else if (FloatingIpAllocator.targetFor(source, container, provenance, output::report)
                    .isPresent()) {
                addSourceNat(source, provenance, output);
                if (absentSources.contains(source)) {
                    output.report(provenance.notice(
                            ProblemCode.ADDRESS_NOT_LOCAL,
                            source + " is not an address of this host",
                            "add it to a device, unless it is routed here anyway"));
                }
            }
        }
        Set<Family> translated = new HashSet<>(stated.keySet());
        for (FloatingIp floating : floatingIps) {
            if (translated.add(floating.address().family())) {
                addSourceNat(floating.address(), floating.provenance(), output);
            }
        }
    }

    private void addSourceNat(IpAddress source, Provenance provenance, PolicyOutput output) {
        container.routableAddresses().stream()
                .filter(address -> address.family() == source.family()
                        && !address.network().internal())
                .forEach(address -> output.addOnHost(new SourceNat(address.ip(), source), provenance));
    }
}
