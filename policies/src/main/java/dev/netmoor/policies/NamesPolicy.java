package dev.netmoor.policies;

import dev.netmoor.model.Problem;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.HostNames;
import dev.netmoor.model.resource.HostsBlock;
import dev.netmoor.model.resource.Redirect;
import dev.netmoor.model.resource.Resolver;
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

/** {@code dns} and {@code host.hosts-file}. The answers themselves come from the {@link Directory}. */
record NamesPolicy(Roster roster, Wishes wishes) {
    private static final int DNS_PORT = 53;

    /** Without a daemon nobody would answer. */
    void wish(boolean daemonRuns) {
        for (Member member : roster.stating(Key.DNS)) {
            member.settings()
                    .first(Setting.Dns.class)
                    .filter(item -> item.setting().on())
                    .map(member::cause)
                    .ifPresent(cause -> obstacle(member, cause, daemonRuns)
                            .ifPresentOrElse(wishes::report, () -> redirect(member, cause)));
        }
        Optional.ofNullable(roster.inventory().policy().host().hostsFile()).ifPresent(this::wishHostsFile);
    }

    private static Optional<Problem> obstacle(Member member, Cause cause, boolean daemonRuns) {
        if (!daemonRuns) {
            return Optional.of(
                    cause.error("only the daemon answers DNS queries", "run netmoor daemon in place of apply"));
        }
        return member.lacksOwnNetwork(cause)
                .or(() -> member.sandbox().resolverFile() != null
                        ? Optional.empty()
                        : Optional.of(cause.error("its /etc/resolv.conf is not its own", "remove the mount over it")));
    }

    private void redirect(Member member, Cause cause) {
        IpAddress server = Resolver.NETMOOR.server();
        for (Protocol protocol : List.of(Protocol.TCP, Protocol.UDP)) {
            wishes.want(
                    member.sandbox(),
                    new Redirect(
                            new Binding(server, new Ports(protocol, PortRange.of(DNS_PORT))),
                            server,
                            Resolver.LISTENING_PORT),
                    cause);
        }
        wishes.want(member.sandbox(), Resolver.NETMOOR, cause);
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
                Scope.HOST, new HostNames(file.path(), new HostsBlock(entries, true)), new Cause(null, file.place()));
    }

    /** A container that is named like a real host must not take that host's place. */
    private static List<String> spellings(String name, Zone zone) {
        String qualified = name + "." + zone.domain();
        return name.contains(".") || name.equals("localhost") ? List.of(qualified) : List.of(qualified, name);
    }
}
