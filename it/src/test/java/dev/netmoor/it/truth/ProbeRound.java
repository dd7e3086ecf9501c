package dev.netmoor.it.truth;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Streams;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Ip;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Sends every probe once, and asks {@code netmoor why} about each. */
final class ProbeRound {
    private static final int GATEWAYS_DSCP = 8;

    private final Host host;
    private final Path directory;
    private final List<ProbedNamespace> namespaces;
    private final List<Probe> probes;

    ProbeRound(Host host, GeneratedHost setup, List<ProbedNamespace> namespaces) {
        this.host = host;
        this.directory = host.newDirectory();
        this.namespaces = namespaces;
        this.probes = ProbeList.of(setup, namespaces);
    }

    /** Each round needs its own source ports, because conntrack still has the entries of the previous round. */
    List<ProbeOutcome> run(int firstSourcePort, boolean askSnapshot) throws IOException {
        var verdicts = ask(askSnapshot);
        var byName = namespaces.stream().collect(Collectors.toMap(ProbedNamespace::name, Function.identity()));
        var trials = new ArrayList<ProbeOutcome>();
        for (var result : send(verdicts, firstSourcePort)) {
            var arrivals = result.path("arrivals")
                    .valueStream()
                    .map(arrival -> new ProbeOutcome.Arrival(
                            byName.get(arrival.path("at").asText()),
                            Ip.of(arrival.path("source").asText()),
                            arrival.path("port").asInt(),
                            arrival.path("dscp").asInt() == GATEWAYS_DSCP))
                    .toList();
            int number = trials.size();
            trials.add(new ProbeOutcome(
                    probes.get(number), result.path("answered").asBoolean(), arrivals, verdicts.get(number)));
        }
        assertThat(trials).hasSameSizeAs(probes);
        return trials;
    }

    /** Returns a violation unless the probe did what {@code why} predicts, and reached the server that it names. */
    static Optional<Finding> disagreement(ProbeOutcome trial) {
        var verdict = trial.verdict();
        var server = verdict.path("path").asText().split(" -> ")[1];
        boolean agrees = trial.answered()
                ? promisesAnswer(verdict)
                        && trial.arrivals().stream().anyMatch(arrival -> isNamedIn(server, arrival.at()))
                : !promisesAnswer(verdict);
        var reasons = Streams.concat(
                        verdict.path("notInForce").valueStream(),
                        verdict.path("reasons").valueStream())
                .map(reason -> (reason.hasNonNull("container")
                                ? reason.path("container").asText() + ": "
                                : "") + reason.path("place").asText() + ": "
                        + reason.path("text").asText())
                .toList();
        var said = (verdict.path("allowed").asBoolean() ? "allowed: " : "blocked: ")
                + verdict.path("path").asText() + " " + reasons;
        return agrees && verdict.path("notInForce").isEmpty()
                ? Optional.empty()
                : Optional.of(new Finding("why", trial, said));
    }

    /** {@code why} does not know whether anything listens. */
    private static boolean promisesAnswer(JsonNode verdict) {
        var path = verdict.path("path").asText();
        return verdict.path("allowed").asBoolean()
                && (path.endsWith("icmp")
                        || ProbeList.SERVED_PORTS.stream().anyMatch(port -> path.contains(" port " + port + "/")));
    }

    private static boolean isNamedIn(String server, ProbedNamespace namespace) {
        return namespace.isContainer()
                ? server.startsWith(namespace.name() + " ")
                : namespace.name().equals(ProbedNamespace.HOST)
                        ? server.startsWith("the host")
                        : namespace.addresses().stream().anyMatch(address -> server.startsWith(address.ip() + " "));
    }

    private JsonNode ask(boolean askSnapshot) throws IOException {
        var file = Files.write(
                directory.resolve("questions"),
                probes.stream().map(this::question).toList());
        var options = new ArrayList<Object>(List.of("--format=json", "--questions", file));
        if (askSnapshot) {
            var snapshot = host.netmoor().run("snapshot").orFail();
            options.addAll(List.of("--snapshot", Files.writeString(directory.resolve("host.json"), snapshot)));
        }
        var output = host.netmoor().run("why", options.toArray());
        assertThat(output.exitCode()).as(output.err()).isBetween(0, 1);
        return output.json().path("connections");
    }

    /** Uses a container's name in the question only if the name determines the address. */
    private String question(Probe probe) {
        var from = probe.from();
        var client = from.isContainer() && !from.isJob()
                ? from.services().get(from.services().size() - 1).name()
                : from.isJob() || from.name().equals(ProbedNamespace.HOST)
                        ? from.name()
                        : from.routable(probe.isIpv6()).get(0).ip().toString();
        var server = namespaces.stream()
                .filter(to -> to.isContainer() && from.isContainer() && !probe.isIpv6())
                .filter(to -> to.has(probe.address()) && to.routable(false).size() == 1)
                .map(ProbedNamespace::name)
                .findFirst()
                .orElse(probe.address().bracketed());
        return client + " " + server + ":" + probe.traffic();
    }

    private JsonNode send(JsonNode verdicts, int firstSourcePort) throws IOException {
        var orders = new ArrayList<Object>();
        for (var probe : probes) {
            orders.add(Map.of(
                    "from", probe.from().name(),
                    "address", probe.address().toString(),
                    "device", probe.device(),
                    "protocol", probe.protocol(),
                    "port", probe.port(),
                    "expected", promisesAnswer(verdicts.get(orders.size()))));
        }
        var plan = Map.of(
                "namespaces",
                namespaces.stream().collect(Collectors.toMap(ProbedNamespace::name, ProbedNamespace::namespace)),
                "ports",
                ProbeList.SERVED_PORTS,
                "firstSourcePort",
                firstSourcePort,
                "probes",
                orders);
        var file = directory.resolve("probes.json");
        new ObjectMapper().writeValue(file.toFile(), plan);
        var output = host.attempt("probe-all", "send", file);
        output.orFail();
        return output.json();
    }
}
