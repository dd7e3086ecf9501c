package dev.netmoor.it;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.it.lab.ContainerSpec;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.Network;
import dev.netmoor.it.lab.Node;
import dev.netmoor.it.lab.Outcome;
import dev.netmoor.it.lab.Probes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Containers on each kind of network, with links and ports between them, to hold netmoor's answers to real packets. */
final class MixedNetworks {
    private static final String OPTION = "com.docker.network.bridge.";
    private static final int EXPOSED = 80;
    private static final int PUBLISHED_BY_DOCKER = 81;
    private static final int DOCKERS_PORT = 7100;
    private static final Map<String, Integer> PUBLISHED = Map.of("db", 7000, "shy", 7001, "bare", 7002, "own", 7003);
    private static final Map<String, List<String>> LINKS = Map.of(
            "app", List.of("db", "vault", "bare", "own"),
            "vault", List.of("db", "own"),
            "nosy", List.of("shy"),
            "mate", List.of("cell"),
            "own", List.of("db"));

    /** One connection, made in one family. */
    record Attempt(String from, String to, int port, boolean ipv6) {}

    private final Host host;
    private final Map<String, Node> nodes = new LinkedHashMap<>();
    /** Each one's in IPv4 and in IPv6, since a container asks Docker each time. */
    private final Map<String, List<Ip>> addresses = new LinkedHashMap<>();

    MixedNetworks(Host host) {
        this.host = host;
        var quiet = host.createDualStackNetwork("quiet", "-o", OPTION + "enable_icc=false");
        var block = host.createDualStackNetwork("block", "--internal", "-o", OPTION + "enable_icc=false");
        var back = host.createDualStackNetwork("back");
        start("app", host.run("app"));
        start("db", host.run("db").on(back).options("-p", DOCKERS_PORT + ":" + PUBLISHED_BY_DOCKER));
        start("twin", back);
        start("vault", host.createDualStackNetwork("sealed", "--internal"));
        start("shy", quiet);
        start("nosy", quiet);
        start("cell", block);
        start("mate", block);
        start(
                "bare",
                host.createDualStackNetwork(
                        "open",
                        "-o",
                        OPTION + "gateway_mode_ipv4=nat-unprotected",
                        "-o",
                        OPTION + "gateway_mode_ipv6=nat-unprotected"));
        start("own", host.createDualStackNetwork("ours", "--driver", "netmoor"));
        host.client().serve(EXPOSED, PUBLISHED_BY_DOCKER);
        nodes.put("client", host.client());
        nodes.put("host", host);
        nodes.forEach((name, node) -> addresses.put(name, List.of(node.address(), node.address6())));
    }

    private void start(String name, Network network) {
        start(name, host.run(name).on(network));
    }

    private void start(String name, ContainerSpec spec) {
        if (LINKS.containsKey(name)) {
            spec.label("netmoor.links", String.join(", ", LINKS.get(name)));
        }
        if (PUBLISHED.containsKey(name)) {
            spec.label("netmoor.publish", PUBLISHED.get(name) + ":" + EXPOSED);
        }
        nodes.put(
                name,
                spec.serving(EXPOSED, PUBLISHED_BY_DOCKER).exposing(EXPOSED).start());
    }

    /** In how many of the two families that connection is answered. */
    long familiesThatReach(String from, String to, int port) {
        return Probes.inParallel(inBothFamilies(from, to, port).toList(), this::probe).values().stream()
                .filter(Outcome.ANSWERED::equals)
                .count();
    }

    /** Tries every connection, and checks that {@code why} and {@code status} say what came of it. */
    void assertThatNetmoorSaysWhatPacketsShow() {
        var status = host.netmoor().awaitSettled();
        var attempts = nodes.keySet().stream().flatMap(this::attemptsFrom).toList();
        var outcomes = Probes.inParallel(attempts, this::probe);
        assertThat(outcomes.values()).contains(Outcome.ANSWERED, Outcome.TIMED_OUT);

        var wrong = new ArrayList<String>();
        attempts.stream()
                .collect(Collectors.groupingBy(this::askerOf))
                .forEach((asker, alike) -> wrong.addAll(wrongVerdicts(asker, alike, outcomes)));
        LINKS.forEach((asker, peers) -> peers.forEach(peer -> {
            if (works(inBothFamilies(asker, peer, EXPOSED), outcomes)
                    == hasError(status, asker, "label netmoor.links", "reach " + peer)) {
                wrong.add("status is wrong about the link from " + asker + " to " + peer + "\n");
            }
        }));
        PUBLISHED.forEach((name, port) -> {
            if (works(inBothFamilies("client", "host", port), outcomes)
                    == hasError(status, name, "label netmoor.publish", "")) {
                wrong.add("status is wrong about the port of " + name + "\n");
            }
        });
        assertThat(String.join("", wrong)).as("%s", status.path("problems")).isEmpty();
    }

    private String askerOf(Attempt attempt) {
        return attempt.from().equals("client")
                ? addressOf("client", attempt.ipv6()).toString()
                : attempt.from();
    }

    private List<String> wrongVerdicts(String asker, List<Attempt> alike, Map<Attempt, Outcome> outcomes) {
        var question = new ArrayList<Object>(List.of(asker, "--format=json"));
        alike.forEach(each -> question.add(addressOf(each.to(), each.ipv6()).bracketed() + ":" + each.port()));
        var verdicts = host.netmoor().run("why", question.toArray()).json().path("connections");
        assertThat(verdicts).hasSameSizeAs(alike);
        var wrong = new ArrayList<String>();
        for (int at = 0; at < alike.size(); at++) {
            var outcome = outcomes.get(alike.get(at));
            if (verdicts.get(at).path("allowed").asBoolean() != (outcome == Outcome.ANSWERED)) {
                wrong.add(alike.get(at) + " " + outcome + ", but "
                        + verdicts.get(at).findValuesAsText("text") + "\n");
            }
        }
        return wrong;
    }

    private Stream<Attempt> attemptsFrom(String from) {
        var direct = nodes.keySet().stream()
                .filter(to -> !to.equals(from) && !to.equals("host"))
                .flatMap(to -> Stream.of(EXPOSED, PUBLISHED_BY_DOCKER).map(port -> inBothFamilies(from, to, port)));
        var published = Stream.concat(PUBLISHED.values().stream(), Stream.of(DOCKERS_PORT))
                .map(port -> inBothFamilies(from, "host", port));
        return Stream.concat(direct, published).flatMap(Function.identity());
    }

    private static Stream<Attempt> inBothFamilies(String from, String to, int port) {
        return Stream.of(false, true).map(ipv6 -> new Attempt(from, to, port, ipv6));
    }

    private Outcome probe(Attempt attempt) {
        return requireNonNull(nodes.get(attempt.from())).probe(addressOf(attempt.to(), attempt.ipv6()), attempt.port());
    }

    private Ip addressOf(String name, boolean ipv6) {
        return requireNonNull(addresses.get(name)).get(ipv6 ? 1 : 0);
    }

    private static boolean works(Stream<Attempt> attempts, Map<Attempt, Outcome> outcomes) {
        return attempts.allMatch(attempt -> outcomes.get(attempt) == Outcome.ANSWERED);
    }

    private static boolean hasError(JsonNode status, String container, String place, String text) {
        return status.path("problems")
                .valueStream()
                .anyMatch(problem -> problem.path("severity").asText().equals("error")
                        && problem.path("container").asText().equals(container)
                        && problem.path("place").asText().equals(place)
                        && problem.path("cause").asText().contains(text));
    }
}
