package dev.netmoor.reconciler.doctor;

import com.google.common.collect.Streams;
import dev.netmoor.actuators.iptables.DockerTables;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.net.Family;
import dev.netmoor.reconciler.source.docker.DockerInfo;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Docker does not notice when a flush or a firewall reload removes its rules. */
final class DockerRulesCheck extends Check {
    private static final String CURE =
            "restart dockerd, which recreates them; host.protect-docker-rules in the policy file keeps containers working until then";
    private static final int MAX_NAMED = 5;
    private static final Pattern SOURCE_NAT = Pattern.compile("-A POSTROUTING -s (\\S+) .*-j (?:MASQUERADE|SNAT)");
    private static final Pattern DESTINATION_NAT =
            Pattern.compile("-A DOCKER .*-p (\\w+) .*--dport ([0-9]+) .*-j DNAT");

    DockerRulesCheck() {
        super("docker-rules");
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        DockerInfo docker = facts.docker().get();
        if (writesNoRules(facts) || docker.bridged().isEmpty()) {
            return Stream.empty();
        }
        if (docker.usesNftables()) {
            return Stream.of(Family.values())
                    .filter(family -> family == Family.IPV4 || writesIpv6Rules(facts))
                    .flatMap(family -> nftables(family, facts.dockerTables().get()));
        }
        List<String> rules = facts.iptables().get();
        List<String> missing = Streams.concat(
                        jumps(rules), outboundNat(docker, rules), ports(docker.dockerState(), rules))
                .distinct()
                .toList();
        String named = missing.stream().limit(MAX_NAMED).collect(Collectors.joining(", "));
        return when(
                !missing.isEmpty(),
                error(
                        "Docker's rules are gone for " + named
                                + (missing.size() > MAX_NAMED ? " and " + (missing.size() - MAX_NAMED) + " more" : ""),
                        CURE));
    }

    private Stream<Finding> nftables(Family family, DockerTables tables) {
        String missing = Stream.of(
                        Map.entry(DockerRule.Part.ISOLATION, "isolation"),
                        Map.entry(DockerRule.Part.NAT, "published ports and outbound NAT"))
                .filter(part -> !tables.rules().contains(new DockerRule(family, part.getKey())))
                .map(Map.Entry::getValue)
                .collect(Collectors.joining(", "));
        return when(
                !missing.isEmpty(),
                error(
                        "Docker's nftables table " + DockerTables.tableOf(family) + " has lost its rules for "
                                + missing,
                        CURE));
    }

    private static boolean writesIpv6Rules(Facts facts) {
        return facts.docker().get().bridged().stream().anyMatch(network -> network.has(Family.IPV6))
                && facts.dockerd()
                        .ifKnown()
                        .filter(options -> options.turnsOff("ip6tables"))
                        .isEmpty();
    }

    private static Stream<String> jumps(List<String> rules) {
        return Stream.of(
                        Map.entry("forwarding", "-A FORWARD .*-j DOCKER(-FORWARD)?"),
                        Map.entry("incoming connections", "-A PREROUTING .*-j DOCKER"))
                .filter(jump -> rules.stream()
                        .noneMatch(Pattern.compile(jump.getValue()).asMatchPredicate()))
                .map(Map.Entry::getKey);
    }

    private static Stream<String> outboundNat(DockerInfo docker, List<String> rules) {
        Set<String> translated = found(SOURCE_NAT, rules, rule -> rule.group(1));
        return docker.bridged().stream()
                .filter(network -> network.masqueraded().contains(Family.IPV4) && !network.internal())
                .filter(network -> network.subnets().stream()
                        .map(Network.Subnet::block)
                        .anyMatch(block -> block.family() == Family.IPV4 && !translated.contains(block.toString())))
                .map(network -> "the outbound NAT of " + network.name());
    }

    private static Stream<String> ports(DockerState dockerState, List<String> rules) {
        Set<String> forwarded = found(DESTINATION_NAT, rules, rule -> rule.group(2) + "/" + rule.group(1));
        return dockerState.containers().stream()
                .flatMap(container -> container.dockerPorts().stream()
                        .map(Container.DockerPort::binding)
                        .filter(binding -> binding.address().family() == Family.IPV4
                                && !forwarded.contains(binding.ports().toString()))
                        .map(binding -> "port " + binding.ports() + " of " + container.name()));
    }

    private static Set<String> found(Pattern pattern, List<String> rules, Function<Matcher, String> keyOf) {
        return rules.stream()
                .map(pattern::matcher)
                .filter(Matcher::lookingAt)
                .map(keyOf)
                .collect(Collectors.toSet());
    }

    private static boolean writesNoRules(Facts facts) {
        return facts.dockerd()
                .ifKnown()
                .filter(options -> options.turnsOff("iptables"))
                .isPresent();
    }

    @Override
    String okMessage(Facts facts) {
        return writesNoRules(facts)
                ? "Docker is configured to write no firewall rules"
                : "Docker's own rules are in place";
    }
}
