package dev.netmoor.it.truth;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.it.lab.Ip;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Checks the probes that must be answered. Every setting must carry traffic, unless {@code status} reports a problem
 * with it or another setting blocks the path.
 */
final class MustAllow {
    private final GeneratedHost setup;
    private final List<ProbedNamespace> namespaces;
    private final JsonNode status;
    private final List<ProbeOutcome> trials;
    private final List<Finding> findings = new ArrayList<>();
    private int checked;

    MustAllow(GeneratedHost setup, List<ProbedNamespace> namespaces, JsonNode status, List<ProbeOutcome> trials) {
        this.setup = setup;
        this.namespaces = namespaces;
        this.status = status;
        this.trials = trials;
        for (var namespace : namespaces) {
            if (namespace.isContainer() && !namespace.isJob()) {
                checkPorts(namespace);
                checkLinks(namespace);
                checkLocalhost(namespace);
                checkGateway(namespace);
            }
        }
    }

    List<Finding> findings() {
        return findings;
    }

    /** How many probes had to be answered. */
    int checked() {
        return checked;
    }

    private void checkPorts(ProbedNamespace server) {
        var outside = named(ProbedNamespace.OUTSIDE).orElseThrow();
        for (var item : hasProblem(server, "publish") ? List.<String>of() : server.items("publish")) {
            if (item.startsWith("[") && cannotAnswerIpv6Clients(server)) {
                continue;
            }
            boolean local = item.startsWith("127.");
            var hostAddress = local ? ProbeList.LOOPBACK : item.startsWith("[") ? ProbeList.HOST6 : ProbeList.HOST;
            expect(
                    "publish " + item,
                    local ? namespaces.get(0) : outside,
                    server,
                    80,
                    to(hostAddress, ProbeList.protocolOf(item), ProbeList.hostPortOf(item)));
        }
        for (var address : hasProblem(server, "floating-ip") ? List.<String>of() : server.items("floating-ip")) {
            if (!(address.contains(":") && cannotAnswerIpv6Clients(server))) {
                expect("floating-ip " + address, outside, server, 80, to(Ip.of(address), "tcp", 80));
            }
        }
        if (server.runs(setup.balanced()) && !hasProblem(server, "services")) {
            expect("the balanced port", outside, server, 80, to(ProbeList.HOST, "tcp", GeneratedHost.BALANCED_PORT));
            expect(
                    "the virtual IP",
                    namespaces.get(0),
                    server,
                    80,
                    to(Ip.of(GeneratedHost.VIRTUAL_IPS.get(0)), "tcp", 80));
        }
    }

    private void checkLinks(ProbedNamespace client) {
        for (var peer : hasProblem(client, "links") ? List.<String>of() : client.items("links")) {
            var server = named(peer)
                    .orElseThrow(() -> new AssertionError(
                            "status has no problem with the link from " + client.name() + " to the absent " + peer));
            if (server.equals(client)) {
                continue;
            }
            var addresses = client.resolve(peer);
            if (addresses.isEmpty()) {
                throw new AssertionError(
                        client.name() + " has no hosts entry for " + peer + ":\n" + client.hostsFile());
            }
            for (var address : addresses) {
                int port = GeneratedService.EXPOSED_PORT;
                expect("links " + peer, client, server, port, to(address, "tcp", port));
            }
        }
    }

    private void checkLocalhost(ProbedNamespace client) {
        for (var item : hasProblem(client, "localhost") ? List.<String>of() : client.items("localhost")) {
            var parts = item.split("[=:]");
            if (Block.isBlock(parts[1])
                    && Items.routesByGateway(client, Ip.of(parts[1]))
                    && hasProblem(client, "routes")) {
                // While its gateway is unusable, the route must block this address, and status says so.
                continue;
            }
            var server = named(Block.isBlock(parts[1]) ? ProbedNamespace.OUTSIDE : parts[1])
                    .orElseThrow();
            expect(
                    "localhost " + item,
                    client,
                    server,
                    80,
                    to(ProbeList.LOOPBACK, ProbeList.protocolOf(item), Integer.parseInt(parts[0])));
        }
    }

    private void checkGateway(ProbedNamespace client) {
        var address = Ip.of("10.8.0.5");
        if (Items.routesByGateway(client, address) && !hasProblem(client, "routes") && !Items.hasDeadEnd(client)) {
            expect(
                    "the route via the gateway",
                    client,
                    named(ProbedNamespace.SITE).orElseThrow(),
                    80,
                    to(address, "tcp", 80));
        }
    }

    private void expect(
            String setting, ProbedNamespace client, ProbedNamespace server, int serversPort, Predicate<Probe> which) {
        for (var trial : trials) {
            var probe = trial.probe();
            if (probe.from().equals(client)
                    && which.test(probe)
                    && isOpen(client, server, probe.protocol(), serversPort)) {
                checked++;
                if (!trial.isAnsweredBy(server)) {
                    findings.add(new Finding(
                            "a setting with no problem carries traffic", trial, server.name() + ": " + setting));
                }
            }
        }
    }

    /** Any {@code deny} for this traffic excuses a probe, whatever its peer. The comparison with {@code why} covers those. */
    private boolean isOpen(ProbedNamespace client, ProbedNamespace server, String protocol, int port) {
        return !Items.denies(client, "to", protocol, port, peer -> true)
                && !Items.denies(server, "from", protocol, port, peer -> true)
                && !(client.name().equals(ProbedNamespace.OUTSIDE) && Items.isClosed(setup, server, "inbound"))
                && !(server.name().equals(ProbedNamespace.OUTSIDE)
                        && setup.closed().contains("outbound")
                        && (Items.isClosed(setup, client, "outbound")
                                || !client.items("routes").isEmpty()))
                && Items.lets(client, "egress", protocol, port, peer -> Items.names(peer, server))
                && Items.lets(server, "allow", protocol, port, peer -> Items.names(peer, client))
                && Stream.of(client, server)
                        .noneMatch(end ->
                                Items.hasDeadEnd(end) || !end.items("neighbors").isEmpty());
    }

    private static Predicate<Probe> to(Ip address, String protocol, int port) {
        return probe -> probe.address().equals(address) && probe.protocol().equals(protocol) && probe.port() == port;
    }

    /** {@code status} reports this for the route that takes the replies away, and not for each port. */
    private boolean cannotAnswerIpv6Clients(ProbedNamespace server) {
        return problemsOf(server, "routes")
                .anyMatch(problem -> problem.path("code").asText().equals("forward-blocked"));
    }

    private boolean hasProblem(ProbedNamespace namespace, String key) {
        return problemsOf(namespace, key).findAny().isPresent();
    }

    /** Ignores notices, because a setting with a notice is still in force. */
    private Stream<JsonNode> problemsOf(ProbedNamespace namespace, String key) {
        return status.path("problems")
                .valueStream()
                .filter(problem -> !problem.path("severity").asText().equals("notice"))
                .filter(problem -> !problem.hasNonNull("container")
                        || namespace.runs(problem.path("container").asText()))
                .filter(problem -> key.equals("services")
                        ? problem.at("/source/type").asText().equals("service")
                        : problem.at("/source/key").asText().equals(key));
    }

    private Optional<ProbedNamespace> named(String name) {
        return namespaces.stream()
                .filter(namespace -> namespace.name().equals(name))
                .findFirst();
    }
}
