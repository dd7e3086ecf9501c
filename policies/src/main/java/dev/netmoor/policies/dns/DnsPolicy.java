package dev.netmoor.policies.dns;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.dns.HostHostsBlock;
import dev.netmoor.model.resource.dns.ResolvConf;
import dev.netmoor.model.resource.dns.ResolverFilter;
import dev.netmoor.model.resource.links.HostsBlock;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** {@code dns}, {@code host.hosts-file} and each {@link ResolverRestriction}. The answers themselves come from the {@link DnsZones}. */
public record DnsPolicy(Topology topology, PolicyOutput output) {
    private static final int DNS_PORT = 53;

    /** Without a daemon nobody would answer. */
    public void wish(boolean daemonRuns) {
        for (ResolvedContainer member : topology.withSetting(Key.DNS)) {
            dnsOn(member)
                    .ifPresent(cause -> obstacle(member, cause, daemonRuns)
                            .ifPresentOrElse(output::report, () -> serve(member, cause)));
        }
        Optional.ofNullable(topology.inventory().policy().host().hostsFile()).ifPresent(this::wishHostsFile);
    }

    public static Optional<Provenance> dnsOn(ResolvedContainer member) {
        return member.settings()
                .first(Setting.Dns.class)
                .filter(item -> item.setting().on())
                .map(member::cause);
    }

    /** Docker's resolver stays closed without a daemon too. */
    public void confine(boolean daemonRuns) {
        for (ResolvedContainer member : topology.withSetting(Key.EGRESS, Key.ROUTES)) {
            ResolverRestriction.of(member).ifPresent(confinement -> confine(member, confinement, daemonRuns));
        }
    }

    private void confine(ResolvedContainer member, ResolverRestriction confinement, boolean daemonRuns) {
        boolean served = topology.networksOf(member).anyMatch(DockerNames::isServed);
        // Docker's resolver goes on after the container has left its last user-defined network.
        DesiredResource.Mode mode = served ? DesiredResource.Mode.ENSURE : DesiredResource.Mode.KEEP;
        Stream.concat(
                        Stream.of(new Ruleset(Ruleset.Table.LOOPBACK, true), ResolverFilter.DOCKER),
                        redirectsFrom(ResolverFilter.DOCKER.server()))
                .forEach(resource ->
                        output.add(member.sandbox(), new DesiredResource(resource, confinement.cause(), mode)));
        if (served && !daemonRuns && confinement.expectsAnswers()) {
            output.report(confinement
                    .cause()
                    .notice(
                            ProblemCode.DAEMON_REQUIRED,
                            "it cannot look up outside names, since only the daemon can answer in the place of Docker's resolver",
                            "run netmoor daemon in place of apply, or run the container with --dns"));
        }
    }

    private static Optional<Problem> obstacle(ResolvedContainer member, Provenance cause, boolean daemonRuns) {
        if (!daemonRuns) {
            return Optional.of(cause.error(
                    ProblemCode.DAEMON_REQUIRED,
                    "only the daemon answers DNS queries",
                    "run netmoor daemon in place of apply"));
        }
        return member.lacksOwnNetwork(cause)
                .or(() -> member.sandbox().resolverFile() != null
                        ? Optional.empty()
                        : Optional.of(cause.error(
                                ProblemCode.FILE_NOT_OWN,
                                "its /etc/resolv.conf is not its own",
                                "remove the mount over it")));
    }

    private void serve(ResolvedContainer member, Provenance cause) {
        redirectsFrom(ResolvConf.NETMOOR.server()).forEach(redirect -> output.add(member.sandbox(), redirect, cause));
        output.add(member.sandbox(), ResolvConf.NETMOOR, cause);
    }

    private static Stream<Redirect> redirectsFrom(IpAddress server) {
        return Stream.of(Protocol.TCP, Protocol.UDP)
                .map(protocol -> new Redirect(
                        new Binding(server, new Ports(protocol, PortRange.of(DNS_PORT))),
                        ResolvConf.NETMOOR.server(),
                        ResolvConf.LISTENING_PORT));
    }

    private void wishHostsFile(PolicyFile.HostsFile file) {
        Zone zone = new DnsZones(topology).ofHost();
        Map<IpAddress, List<String>> names = new TreeMap<>();
        zone.names().entrySet().stream()
                .filter(name -> !name.getKey().startsWith(ZoneBuilder.ALL_MEMBERS) && Names.isName(name.getKey()))
                .sorted(Comparator.comparing(name -> !zone.pointers().containsValue(name.getKey())))
                .forEachOrdered(name -> name.getValue()
                        .addresses()
                        .forEach(address -> names.computeIfAbsent(address, first -> new ArrayList<>())
                                .addAll(spellings(name.getKey(), zone))));
        List<HostsBlock.Entry> entries = names.entrySet().stream()
                .map(line -> new HostsBlock.Entry(line.getKey(), line.getValue()))
                .toList();
        output.add(
                Scope.HOST,
                new HostHostsBlock(file.path(), new HostsBlock(entries, true)),
                Provenance.inPolicy(file.place(), ProblemSource.Type.FILE, file.path()));
    }

    /** A container that is named like a real host must not take that host's place. */
    private static List<String> spellings(String name, Zone zone) {
        String qualified = name + "." + zone.domain();
        return name.contains(".") || name.equals("localhost") ? List.of(qualified) : List.of(qualified, name);
    }
}
