package dev.netmoor.policies.firewall;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.DockerProxyBypass;
import dev.netmoor.model.resource.firewall.DockerProxyFilter;
import dev.netmoor.model.resource.firewall.ListRule;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.ports.DnatSupport;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Stops docker-proxy from hiding clients from {@code allow}. Whatever the proxy relays appears to come from the host. */
final class DockerProxyRules {
    private DockerProxyRules() {}

    /** Returns the inbound firewall with the rules added that the proxy itself needs. */
    static FirewallRules add(FirewallRules firewall, DenyRules denies, PolicyOutput output) {
        ResolvedContainer server = firewall.container();
        bypass(server, true, firewall.provenance(), output);
        List<FirewallRules.Rule> rules = new ArrayList<>(firewall.rules());
        if (server.dnatTarget(Family.IPV6).isEmpty()) {
            server.docker().dockerPorts().stream()
                    .filter(port -> port.binding().address().family() == Family.IPV6
                            && !port.binding().address().isLoopback())
                    .forEach(port ->
                            filterIpv6Clients(firewall, denies, port, output).ifPresent(rules::add));
        }
        return firewall.with(rules);
    }

    /** Translates connections to the ports that Docker publishes, so that they do not reach the proxy. */
    static void bypass(ResolvedContainer server, boolean forEveryone, Provenance provenance, PolicyOutput output) {
        for (PortForward forward : server.dockerForwards()) {
            if (!forward.from().address().isLoopback()) {
                output.addOnHost(
                        new DockerProxyBypass(
                                forward.from(),
                                forward.target(),
                                forward.targetPorts().first(),
                                forEveryone),
                        provenance);
                server.dnatTarget(forward.target().family())
                        .ifPresent(target -> DnatSupport.addReturnPath(server, target, provenance, output));
            }
        }
    }

    /** Only the proxy can relay IPv6 clients to a container that has just IPv4, so they are filtered at the proxy's port. */
    private static Optional<FirewallRules.Rule> filterIpv6Clients(
            FirewallRules firewall, DenyRules denies, Container.DockerPort port, PolicyOutput output) {
        Traffic traffic = Traffic.of(new Ports(port.binding().ports().protocol(), PortRange.of(port.containerPort())));
        List<FirewallRules.Rule> forPort = firewall.rules().stream()
                .filter(rule -> rule.traffic(Family.IPV4).contains(traffic))
                .toList();
        Map<Cidr, SourcedSetting<Setting.Allow>> clients = new LinkedHashMap<>();
        forPort.stream()
                .filter(rule -> rule.containers().isEmpty())
                .forEach(rule -> rule.blocks().stream()
                        .filter(block -> block.family() == Family.IPV6)
                        .forEach(block -> clients.putIfAbsent(block, rule.item())));
        output.addOnHost(new DockerProxyFilter(port.binding(), null), firewall.provenance());
        List<DenyRules.Rule> denying = denies.rules().stream()
                .filter(rule -> rule.traffic(Family.IPV4).contains(traffic))
                .toList();
        List<AddressRange> denied =
                denying.stream().flatMap(rule -> rule.ranges().stream()).toList();
        for (Cidr block : Cidr.outermost(List.copyOf(clients.keySet()))) {
            AddressRange.of(block).minus(denied).stream()
                    .flatMap(range -> range.blocks().stream())
                    .forEach(part -> output.add(
                            Scope.HOST,
                            new DesiredResource(
                                    new DockerProxyFilter(port.binding(), part),
                                    firewall.provenance(),
                                    DesiredResource.Mode.ENSURE,
                                    clients.get(block))));
        }
        List<SourcedSetting<Setting.Allow>> admitting = new ArrayList<>(clients.values());
        ListRules lists = new ListRules(ListRule.Check.PROXY, port.binding().address(), output);
        Traffic atProxy = Traffic.of(port.binding().ports());
        for (DenyRules.Rule rule : denying) {
            if (rule.list() != null) {
                lists.add(
                        rule.list(), atProxy, rule.item(), firewall.container().provenance(rule.item()));
            }
        }
        for (FirewallRules.Rule rule : forPort) {
            if (rule.list() != null && rule.list().blocks().hasIpv6()) {
                lists.add(
                        rule.list(), atProxy, rule.item(), firewall.container().provenance(rule.item()));
                admitting.add(rule.item());
            }
        }
        boolean hostIsAllowed = forPort.stream()
                .anyMatch(rule -> rule.host()
                        || rule.blocks().stream().anyMatch(block -> block.contains(IpAddress.any(Family.IPV4))));
        if (admitting.isEmpty() || hostIsAllowed) {
            return Optional.empty();
        }
        SourcedSetting<Setting.Allow> item = admitting.get(0);
        output.report(firewall.container()
                .provenance(item)
                .notice(
                        ProblemCode.PROXY_OPENS_HOST,
                        "docker-proxy relays IPv6 clients to its port " + traffic
                                + ", so the host is allowed there too",
                        "give it an IPv6 address"));
        return Optional.of(FirewallRules.Rule.implied(Direction.INBOUND, traffic, Peer.Keyword.HOST, item.origin()));
    }
}
