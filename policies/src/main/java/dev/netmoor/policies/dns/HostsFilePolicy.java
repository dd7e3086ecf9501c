package dev.netmoor.policies.dns;

import com.google.common.base.Suppliers;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.HostsBlock;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.links.Link;
import dev.netmoor.policies.links.Links;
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
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code hosts} and {@code links}: one block in a container's /etc/hosts. Under a {@link ResolverRestriction} the block
 * also has the container's neighbors, so that their names do not depend on the daemon.
 *
 * @param neighbors null if the container cannot have such a restriction, or has too many neighbors
 */
public record HostsFilePolicy(
        ResolvedContainer container,
        List<Link> links,
        @Nullable DockerNames neighbors,
        ResolverContext context) implements Policy {

    /** Each start of a container on a network rewrites the file of every restricted container there. */
    private static final int MAX_NEIGHBORS = 100;

    /** Docker writes these names into every hosts file. */
    private static final Pattern RESERVED_NAME =
            Pattern.compile("(?i)localhost|ip6-(localhost|loopback|localnet|mcastprefix|allnodes|allrouters)");

    private record Claim(String name, IpAddress address, SourcedSetting<?> item) {
        Object key() {
            return List.of(name.toLowerCase(Locale.ROOT), address.family());
        }
    }

    public static void select(Topology topology, Links links, Selection selection) {
        Supplier<DockerNames.Index> index = Suppliers.memoize(() -> new DockerNames.Index(topology));
        ResolverContext context = ResolverContext.of(topology.inventory());
        Set<String> candidates = context.candidatesIn(topology).stream()
                .map(ResolvedContainer::name)
                .collect(Collectors.toSet());
        List<ResolvedContainer> containers = topology.localContainers(container -> candidates.contains(container.name())
                || container.keys().contains(Key.LINKS)
                || container.keys().contains(Key.HOSTS));
        selection.addForEach(containers, container -> {
            DockerNames neighbors =
                    candidates.contains(container.name()) ? index.get().seenBy(container) : null;
            return new HostsFilePolicy(
                    container,
                    links.of(container),
                    neighbors != null && neighbors.size() <= MAX_NEIGHBORS ? neighbors : null,
                    context.of(container.docker()));
        });
    }

    static HostsBlock blockOf(Map<IpAddress, List<String>> lines) {
        return new HostsBlock(
                lines.entrySet().stream()
                        .map(line -> new HostsBlock.Entry(line.getKey(), line.getValue()))
                        .toList(),
                true);
    }

    @Override
    public void evaluate(PolicyOutput output) {
        List<Claim> claims = grantedClaims(output);
        Optional<Provenance> stated = claims.stream().findFirst().map(claim -> container.provenance(claim.item()));
        if (container.sandbox().hostsFile() == null) {
            stated.ifPresent(provenance -> output.report(provenance.error(
                    ProblemCode.FILE_NOT_OWN,
                    "its /etc/hosts is not its own",
                    "remove the mount over it, or put the setting on the container whose network it shares")));
            return;
        }
        Map<IpAddress, List<String>> lines = new LinkedHashMap<>();
        claims.forEach(claim -> lines.computeIfAbsent(claim.address(), first -> new ArrayList<>())
                .add(claim.name()));
        // With dns on, a line in this file would hide the health and the virtual IP of a service.
        Optional<Provenance> restricted = ResolverRestriction.of(container, context)
                .filter(restriction -> DnsPolicy.enabledIn(container).isEmpty())
                .map(ResolverRestriction::provenance);
        if (restricted.isPresent() && neighbors != null) {
            addNeighbors(neighbors.zone(List.of()), lines);
        }
        stated.or(() -> restricted)
                .filter(provenance -> !lines.isEmpty())
                .ifPresent(provenance -> output.add(container.sandbox(), blockOf(lines), provenance));
    }

    private List<Claim> grantedClaims(PolicyOutput output) {
        List<Claim> stated = new ArrayList<>();
        List<Claim> containerNames = new ArrayList<>();
        List<Claim> hostnames = new ArrayList<>();
        for (Link link : links) {
            for (Link.Target target : link.madeByDocker() ? List.<Link.Target>of() : link.targets()) {
                for (IpAddress address : target.addresses()) {
                    stated.add(new Claim(link.alias(), address, link.item()));
                    containerNames.add(new Claim(target.container().name(), address, link.item()));
                    hostnameOf(target.container())
                            .ifPresent(name -> hostnames.add(new Claim(name, address, link.item())));
                }
            }
        }
        for (SourcedSetting<Setting.FixedHost> item : container.settings().all(Setting.FixedHost.class)) {
            stated.add(new Claim(item.setting().name(), item.setting().address(), item));
        }
        stated.sort(Comparator.comparing(claim -> claim.item().origin().source()));
        Map<Object, Claim> winners = new HashMap<>();
        List<Claim> granted = new ArrayList<>();
        for (Claim claim : stated) {
            Claim winner = winners.putIfAbsent(claim.key(), claim);
            // The name of a service has an address for each member.
            if (winner == null || winner.item().equals(claim.item())) {
                granted.add(claim);
            } else if (!winner.address().equals(claim.address())) {
                output.report(container
                        .provenance(claim.item())
                        .error(
                                ProblemCode.SETTING_CONFLICT,
                                claim.name() + " is already " + winner.address() + " ("
                                        + winner.item().origin().place() + ")",
                                "remove one of the two"));
            }
        }
        // As with Docker's --link, the peer's hostname and name follow the alias, unless they already mean another.
        // Any container can choose any hostname, so the names go first in a conflict.
        containerNames.forEach(claim -> winners.putIfAbsent(claim.key(), claim));
        hostnames.forEach(claim -> winners.putIfAbsent(claim.key(), claim));
        Stream.concat(hostnames.stream(), containerNames.stream())
                .filter(claim -> claim.equals(winners.get(claim.key())))
                .forEach(granted::add);
        return granted.stream().distinct().toList();
    }

    /**
     * Docker accepts any text as a hostname, including spaces and line breaks. A name that the file already has for the
     * container itself is left out too, because a lookup would return both addresses.
     */
    private Optional<String> hostnameOf(ResolvedContainer peer) {
        return Optional.ofNullable(peer.docker().hostname())
                .filter(name -> Names.isName(name)
                        && !RESERVED_NAME.matcher(name).matches()
                        && !name.equalsIgnoreCase(container.docker().hostname()));
    }

    /** A name that several containers have is left to DNS, because a hosts file would always give the first. */
    private void addNeighbors(Zone zone, Map<IpAddress, List<String>> lines) {
        Set<String> taken = Stream.concat(
                        Stream.of("localhost"), lines.values().stream().flatMap(List::stream))
                .map(name -> name.toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
        zone.names().forEach((name, entry) -> {
            boolean isOneNeighbor = entry.servers().size() == 1
                    && !entry.servers().get(0).name().equals(container.name());
            if (isOneNeighbor && Names.isName(name) && !taken.contains(name)) {
                entry.addresses()
                        .forEach(address -> lines.computeIfAbsent(address, first -> new ArrayList<>())
                                .add(name));
            }
        });
    }
}
