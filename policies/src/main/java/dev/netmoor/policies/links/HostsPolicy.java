package dev.netmoor.policies.links;

import com.google.common.base.Suppliers;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.HostsBlock;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.dns.DnsPolicy;
import dev.netmoor.policies.dns.DockerNames;
import dev.netmoor.policies.dns.ResolverRestriction;
import dev.netmoor.policies.dns.Zone;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * {@code hosts} and {@code links}: one block in the container's /etc/hosts. Under a {@link ResolverRestriction} its neighbors are
 * there too, so that their names do not depend on the daemon.
 */
public record HostsPolicy(Topology topology, PolicyOutput output) {
    /** Each start on a network rewrites the file of every confined container there. */
    private static final int MOST_NEIGHBORS = 100;

    private record Claim(String name, IpAddress address, SourcedSetting<?> stated) {
        Object slot() {
            return List.of(name.toLowerCase(Locale.ROOT), address.family());
        }
    }

    public void wish(List<Link> links) {
        Map<String, List<Link>> byAsker = links.stream()
                .filter(link -> !link.madeByDocker())
                .collect(Collectors.groupingBy(link -> link.asker().name()));
        Supplier<DockerNames> dockerNames = Suppliers.memoize(() -> new DockerNames(topology));
        Set<ResolvedContainer> members = Sets.newIdentityHashSet();
        for (ResolvedContainer member : Iterables.concat(
                topology.withSetting(Key.LINKS, Key.HOSTS), topology.withSetting(Key.EGRESS, Key.ROUTES))) {
            if (members.add(member)) {
                wishBlock(member, granted(member, byAsker.getOrDefault(member.name(), List.of())), dockerNames);
            }
        }
    }

    private List<Claim> granted(ResolvedContainer member, List<Link> links) {
        List<Claim> stated = new ArrayList<>();
        List<Claim> containerNames = new ArrayList<>();
        for (Link link : links) {
            for (Link.Target target : link.targets()) {
                for (IpAddress address : target.addresses()) {
                    stated.add(new Claim(link.alias(), address, link.stated()));
                    containerNames.add(new Claim(target.member().name(), address, link.stated()));
                }
            }
        }
        member.settings()
                .all(Setting.FixedHost.class)
                .forEach(fixed -> stated.add(
                        new Claim(fixed.setting().name(), fixed.setting().address(), fixed)));
        stated.sort(Comparator.comparing(claim -> claim.stated().origin().source()));

        Map<Object, Claim> winners = new HashMap<>();
        List<Claim> granted = new ArrayList<>();
        for (Claim claim : stated) {
            Claim winner = winners.putIfAbsent(claim.slot(), claim);
            // A service's name has an address for each member.
            if (winner == null || winner.stated().equals(claim.stated())) {
                granted.add(claim);
            } else if (!winner.address().equals(claim.address())) {
                output.report(member.cause(claim.stated())
                        .error(
                                ProblemCode.SETTING_CONFLICT,
                                claim.name() + " is already " + winner.address() + " ("
                                        + winner.stated().origin().place() + ")",
                                "remove one of the two"));
            }
        }
        // As with Docker's --link, the peer also answers to its own name, unless a setting gives that to another.
        containerNames.stream()
                .filter(claim -> winners.putIfAbsent(claim.slot(), claim) == null)
                .forEach(granted::add);
        return granted.stream().distinct().toList();
    }

    private void wishBlock(ResolvedContainer member, List<Claim> claims, Supplier<DockerNames> dockerNames) {
        Optional<Provenance> stated = claims.stream().findFirst().map(claim -> member.cause(claim.stated()));
        if (member.sandbox().hostsFile() == null) {
            stated.ifPresent(cause -> output.report(cause.error(
                    ProblemCode.FILE_NOT_OWN,
                    "its /etc/hosts is not its own",
                    "remove the mount over it, or put the setting on the container whose network it shares")));
            return;
        }
        Map<IpAddress, List<String>> names = new LinkedHashMap<>();
        claims.forEach(claim -> names.computeIfAbsent(claim.address(), first -> new ArrayList<>())
                .add(claim.name()));
        // With dns on, a line here would hide the health and the virtual IP of a service.
        Optional<Provenance> confined = ResolverRestriction.of(member)
                .filter(confinement -> DnsPolicy.dnsOn(member).isEmpty())
                .map(ResolverRestriction::cause);
        if (confined.isPresent() && dockerNames.get().neighborsOf(member) <= MOST_NEIGHBORS) {
            addNeighbors(member, dockerNames.get().zoneOf(member), names);
        }
        List<HostsBlock.Entry> entries = names.entrySet().stream()
                .map(line -> new HostsBlock.Entry(line.getKey(), line.getValue()))
                .toList();
        stated.or(() -> confined)
                .filter(cause -> !entries.isEmpty())
                .ifPresent(cause -> output.add(member.sandbox(), new HostsBlock(entries, true), cause));
    }

    /** A name that several containers have is left to DNS, since a hosts file would always give the first. */
    private static void addNeighbors(ResolvedContainer member, Zone zone, Map<IpAddress, List<String>> lines) {
        Set<String> taken = Stream.concat(
                        Stream.of("localhost"), lines.values().stream().flatMap(List::stream))
                .map(name -> name.toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
        zone.names().forEach((name, entry) -> {
            boolean oneNeighbor = entry.servers().size() == 1
                    && !entry.servers().get(0).name().equals(member.name());
            if (oneNeighbor && Names.isName(name) && !taken.contains(name)) {
                entry.addresses()
                        .forEach(address -> lines.computeIfAbsent(address, first -> new ArrayList<>())
                                .add(name));
            }
        });
    }
}
