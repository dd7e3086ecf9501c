package dev.netmoor.actuators.iptables;

import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.resource.tables.Chain;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Infers from the jumps in the built-in chains which parts of Docker's rules are in force. */
final class DockerJumps {
    private static final Map<Chain.Name, Map<String, DockerRule.Part>> PARTS = Map.of(
            Chain.Name.NAT_PREROUTING, Map.of("DOCKER", DockerRule.Part.NAT),
            Chain.Name.FORWARD,
                    Map.of(
                            "DOCKER-USER", DockerRule.Part.USER_CHAIN,
                            "DOCKER-FORWARD", DockerRule.Part.ISOLATION,
                            "DOCKER-ISOLATION-STAGE-1", DockerRule.Part.ISOLATION));

    private DockerJumps() {}

    static boolean mayBeIn(Chain chain) {
        return PARTS.containsKey(chain.name());
    }

    static boolean isDockerJump(Chain chain, String jump) {
        return PARTS.getOrDefault(chain.name(), Map.of()).containsKey(jump);
    }

    static List<DockerRule> in(Chain chain, List<ChainRule> rules) {
        Map<String, DockerRule.Part> parts = PARTS.getOrDefault(chain.name(), Map.of());
        return rules.stream()
                .flatMap(rule -> Stream.ofNullable(parts.get(rule.jump())))
                .distinct()
                .sorted()
                .map(part -> new DockerRule(chain.family(), part))
                .toList();
    }
}
