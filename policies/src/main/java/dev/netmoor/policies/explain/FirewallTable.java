package dev.netmoor.policies.explain;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.DenyFilter;
import dev.netmoor.model.resource.firewall.DenyRule;
import dev.netmoor.model.resource.firewall.DockerProxyFilter;
import dev.netmoor.model.resource.firewall.HostDefaultDeny;
import dev.netmoor.model.resource.firewall.HostDenyExemption;
import dev.netmoor.model.resource.firewall.LinkedHostPort;
import dev.netmoor.model.resource.firewall.ListAllowRule;
import dev.netmoor.model.resource.firewall.ListDenyRule;
import dev.netmoor.model.resource.firewall.ListRule;
import dev.netmoor.model.resource.firewall.NameGrant;
import dev.netmoor.model.resource.firewall.NameRule;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.settings.Peer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Looks a connection up in the host's firewall resources, as the kernel's rules look it up in their sets. */
final class FirewallTable {
    private final Map<Resource, Provenance> provenances = new HashMap<>();

    /** The allow, deny, list and name rules of each address. */
    private final ListMultimap<IpAddress, DesiredResource> rules = ArrayListMultimap.create();

    private final ListMultimap<Binding, DesiredResource> proxyFilters = ArrayListMultimap.create();
    private final Map<String, AddressList> lists = new HashMap<>();
    private final List<NameGrant> grants;

    FirewallTable(List<DesiredResource> onHost, List<NameGrant> grants) {
        this.grants = grants;
        for (DesiredResource each : onHost) {
            Resource resource = each.resource();
            provenances.putIfAbsent(resource, each.provenance());
            if (resource instanceof ListRule rule) {
                rules.put(rule.address(), each);
            } else if (resource instanceof AllowRule
                    || resource instanceof DenyRule
                    || resource instanceof NameRule
                    || resource instanceof LinkedHostPort
                    || resource instanceof IsolationException) {
                resource.containerAddresses().forEach(address -> rules.put(address, each));
            } else if (resource instanceof DockerProxyFilter filter) {
                proxyFilters.put(filter.at(), each);
            } else if (resource instanceof AddressList list) {
                lists.put(list.name(), list);
            }
        }
    }

    /** Returns the setting that asked for the resource, or nothing if the table lacks it. */
    Optional<Provenance> provenanceOf(Resource resource) {
        return Optional.ofNullable(provenances.get(resource));
    }

    /** Returns the setting by which {@code host.firewall} drops the connection, if it does. */
    Optional<Provenance> closedBy(FirewallQuestion question) {
        IpAddress address = question.address();
        if (provenanceOf(new HostDenyExemption(question.direction(), address)).isPresent() || question.onOneBridge()) {
            return Optional.empty();
        }
        TraceEnd peer = question.peer();
        boolean onOwnNetwork = !peer.host()
                && question.endpoint().network().reach().stream()
                        .anyMatch(block -> block.contains(question.peerAddress()));
        boolean passes = question.direction() == Direction.INBOUND
                ? peer.host() || (peer.container() != null && (!peer.container().isRemote() || onOwnNetwork))
                : onOwnNetwork
                        || first(address, resource -> isLink(resource, question))
                                .isPresent();
        return passes ? Optional.empty() : provenanceOf(new HostDefaultDeny(question.direction(), address.family()));
    }

    private static boolean isLink(Resource resource, FirewallQuestion question) {
        return question.peer().host()
                ? resource instanceof LinkedHostPort port
                        && Traffic.of(port.ports()).contains(question.traffic())
                : resource instanceof IsolationException link
                        && link.from().equals(question.address())
                        && link.to().equals(question.peerAddress())
                        && Traffic.of(link.ports()).contains(question.traffic());
    }

    /** Returns the deny rule that drops the connection. A client of docker-proxy is also dropped if the proxy is. */
    Optional<DesiredResource> denyRuleFor(FirewallQuestion question) {
        if (provenanceOf(new DenyFilter(question.direction(), question.address()))
                .isEmpty()) {
            return Optional.empty();
        }
        if (question.isRelayed()) {
            return denyRuleFor(question.ofProxy()).or(() -> listRuleAtProxy(ListDenyRule.class, question));
        }
        return first(
                question.address(),
                resource -> resource instanceof DenyRule rule
                        ? rule.direction() == question.direction()
                                && rule.traffic().contains(question.traffic())
                                && (rule.peer() == null
                                        ? question.peer().host()
                                        : rule.peer().contains(question.peerAddress()))
                        : resource instanceof ListDenyRule listed && covers(listed, question));
    }

    /** Returns the resource that exempts the connection from the default deny of the filtered container. */
    Optional<DesiredResource> allowRuleFor(FirewallQuestion question) {
        if (question.isRelayed()) {
            return allowRuleFor(question.ofProxy())
                    .flatMap(forProxy ->
                            filtersFor(question).isEmpty() ? Optional.of(forProxy) : admissionAtProxy(question));
        }
        return first(question.address(), resource -> {
            if (resource instanceof AllowRule rule) {
                return rule.direction() == question.direction()
                        && rule.traffic().contains(question.traffic())
                        && (rule.peer() == null
                                ? question.peer().host()
                                : rule.peer().contains(question.peerAddress()));
            }
            return resource instanceof NameRule rule
                    ? coversByName(rule, question)
                    : resource instanceof ListAllowRule listed && covers(listed, question);
        });
    }

    /** Whether an IPv6 client is dropped at docker-proxy's port, which happens with or without a default deny. */
    boolean dropsAtProxy(FirewallQuestion question) {
        return question.isRelayed()
                && !filtersFor(question).isEmpty()
                && admissionAtProxy(question).isEmpty();
    }

    private Optional<DesiredResource> admissionAtProxy(FirewallQuestion question) {
        return filtersFor(question).stream()
                .filter(each -> each.resource() instanceof DockerProxyFilter filter
                        && filter.clients() != null
                        && filter.clients().contains(question.peerAddress()))
                .findFirst()
                .or(() -> listRuleAtProxy(ListAllowRule.class, question));
    }

    private List<DesiredResource> filtersFor(FirewallQuestion question) {
        return question.proxyPorts()
                .flatMap(port -> proxyFilters.get(port).stream())
                .toList();
    }

    private Optional<DesiredResource> listRuleAtProxy(Class<? extends ListRule> type, FirewallQuestion question) {
        return question.proxyPorts()
                .flatMap(port -> first(
                        port.address(),
                        resource -> type.isInstance(resource)
                                && type.cast(resource).check() == ListRule.Check.PROXY
                                && type.cast(resource).traffic().contains(Traffic.of(port.ports()))
                                && isListed(type.cast(resource), question))
                        .stream())
                .findFirst();
    }

    private boolean covers(ListRule rule, FirewallQuestion question) {
        return rule.check() == ListRule.Check.of(question.direction())
                && rule.traffic().contains(question.traffic())
                && isListed(rule, question);
    }

    private boolean isListed(ListRule rule, FirewallQuestion question) {
        AddressList list = lists.get(rule.list());
        return list != null
                && list.blocks().contains(question.peerAddress())
                && !(question.peer().host() && list.name().equals(AddressList.INTERNET.name()));
    }

    private boolean coversByName(NameRule rule, FirewallQuestion question) {
        Stream<String> names = Stream.concat(
                Stream.ofNullable(question.peer().dnsName()),
                grants.stream()
                        .filter(grant -> grant.address().equals(rule.address())
                                && grant.peer().equals(question.peerAddress())
                                && grant.traffic().contains(question.traffic()))
                        .map(NameGrant::name));
        return question.direction() == Direction.OUTBOUND
                && rule.traffic().contains(question.traffic())
                && names.anyMatch(new Peer.DnsName(rule.pattern())::matches);
    }

    private Optional<DesiredResource> first(IpAddress address, Predicate<Resource> matches) {
        return rules.get(address).stream()
                .filter(each -> matches.test(each.resource()))
                .findFirst();
    }
}
