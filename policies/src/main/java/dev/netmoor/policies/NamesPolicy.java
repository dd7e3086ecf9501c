package dev.netmoor.policies;

import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.ProblemSource;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.HostNames;
import dev.netmoor.model.resource.HostsBlock;
import dev.netmoor.model.resource.Redirect;
import dev.netmoor.model.resource.Resolver;
import dev.netmoor.model.resource.ResolverGuard;
import dev.netmoor.model.resource.Ruleset;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Policy;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.parse.Names;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** {@code dns}, {@code host.hosts-file} and each {@link Confinement}. The answers themselves come from the {@link Directory}. */
record NamesPolicy(Roster roster, Wishes wishes) {
    private static final int DNS_PORT = 53;

    /** Without a daemon nobody would answer. */
    void wish(boolean daemonRuns) {
        for (Member member : roster.stating(Key.DNS)) {
            dnsOn(member)
                    .ifPresent(cause -> obstacle(member, cause, daemonRuns)
                            .ifPresentOrElse(wishes::report, () -> serve(member, cause)));
        }
        Optional.ofNullable(roster.inventory().policy().host().hostsFile()).ifPresent(this::wishHostsFile);
    }

    static Optional<Cause> dnsOn(Member member) {
        return member.settings()
                .first(Setting.Dns.class)
                .filter(item -> item.setting().on())
                .map(member::cause);
    }

    /** Docker's resolver stays closed without a daemon too. */
    void confine(boolean daemonRuns) {
        for (Member member : roster.stating(Key.EGRESS, Key.ROUTES)) {
            Confinement.of(member).ifPresent(confinement -> confine(member, confinement, daemonRuns));
        }
    }

    private void confine(Member member, Confinement confinement, boolean daemonRuns) {
        boolean served = roster.networksOf(member).anyMatch(DockerNames::isServed);
        // Docker's resolver goes on after the container has left its last user-defined network.
        Wanted.Mode mode = served ? Wanted.Mode.ENSURE : Wanted.Mode.KEEP;
        Stream.concat(
                        Stream.of(new Ruleset(Ruleset.Table.LOOPBACK, true), ResolverGuard.DOCKER),
                        redirectsFrom(ResolverGuard.DOCKER.server()))
                .forEach(resource -> wishes.add(member.sandbox(), new Wanted(resource, confinement.cause(), mode)));
        if (served && !daemonRuns && confinement.expectsAnswers()) {
            wishes.report(confinement
                    .cause()
                    .notice(
                            ProblemCode.DAEMON_REQUIRED,
                            "it cannot look up outside names, since only the daemon can answer in the place of Docker's resolver",
                            "run netmoor daemon in place of apply, or run the container with --dns"));
        }
    }

    private static Optional<Problem> obstacle(Member member, Cause cause, boolean daemonRuns) {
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

    private void serve(Member member, Cause cause) {
        redirectsFrom(Resolver.NETMOOR.server()).forEach(redirect -> wishes.want(member.sandbox(), redirect, cause));
        wishes.want(member.sandbox(), Resolver.NETMOOR, cause);
    }

    private static Stream<Redirect> redirectsFrom(IpAddress server) {
        return Stream.of(Protocol.TCP, Protocol.UDP)
                .map(protocol -> new Redirect(
                        new Binding(server, new Ports(protocol, PortRange.of(DNS_PORT))),
                        Resolver.NETMOOR.server(),
                        Resolver.LISTENING_PORT));
    }

    private void wishHostsFile(Policy.HostsFile file) {
        Zone zone = new Directory(roster).ofHost();
        Map<IpAddress, List<String>> names = new TreeMap<>();
        zone.names().entrySet().stream()
                .filter(name -> !name.getKey().startsWith(ZoneDraft.ALL_MEMBERS) && Names.isName(name.getKey()))
                .sorted(Comparator.comparing(name -> !zone.pointers().containsValue(name.getKey())))
                .forEachOrdered(name -> name.getValue()
                        .addresses()
                        .forEach(address -> names.computeIfAbsent(address, first -> new ArrayList<>())
                                .addAll(spellings(name.getKey(), zone))));
        List<HostsBlock.Entry> entries = names.entrySet().stream()
                .map(line -> new HostsBlock.Entry(line.getKey(), line.getValue()))
                .toList();
        wishes.want(
                Scope.HOST,
                new HostNames(file.path(), new HostsBlock(entries, true)),
                Cause.inPolicy(file.place(), ProblemSource.Type.FILE, file.path()));
    }

    /** A container that is named like a real host must not take that host's place. */
    private static List<String> spellings(String name, Zone zone) {
        String qualified = name + "." + zone.domain();
        return name.contains(".") || name.equals("localhost") ? List.of(qualified) : List.of(qualified, name);
    }
}
