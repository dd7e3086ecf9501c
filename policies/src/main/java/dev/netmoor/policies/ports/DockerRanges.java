package dev.netmoor.policies.ports;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.settings.Origin;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Docker's command line splits a range of {@code -p} into single ports. Each stays a setting of its own, which can
 * conflict or be unpublished alone, but the kernel gets them as one range again.
 */
final class DockerRanges {
    /** A packet finds a single port sooner than a range, so a few adjacent ports stay single. */
    private static final int SHORTEST = 16;

    private DockerRanges() {}

    /** The forwards must all lead to one container. */
    static List<Forward> rejoinedIn(List<Forward> forwards) {
        if (forwards.size() < SHORTEST) {
            return forwards;
        }
        List<Forward> rejoined = new ArrayList<>();
        Map<IpAddress, List<Forward>> byHostAddress = new LinkedHashMap<>();
        for (Forward forward : forwards) {
            if (mayBePartOfRange(forward)) {
                byHostAddress
                        .computeIfAbsent(forward.rule().from().address(), first -> new ArrayList<>())
                        .add(forward);
            } else {
                rejoined.add(forward);
            }
        }
        for (List<Forward> alike : byHostAddress.values()) {
            for (Ports run :
                    Ports.merged(alike.stream().map(Forward::targetPorts).toList())) {
                partsOf(run).forEach(ports -> rejoined.add(withPorts(alike.get(0), ports)));
            }
        }
        return rejoined;
    }

    /** The kernel can map a range only to the same numbers. */
    private static boolean mayBePartOfRange(Forward forward) {
        return forward.provenance().source().origin() == Origin.Source.DOCKER_OPTION
                && forward.rule().from().ports().range().equals(forward.rule().targetPorts());
    }

    private static List<Ports> partsOf(Ports run) {
        return run.range().size() >= SHORTEST
                ? List.of(run)
                : run.range().stream()
                        .mapToObj(port -> new Ports(run.protocol(), PortRange.of(port)))
                        .toList();
    }

    private static Forward withPorts(Forward forward, Ports ports) {
        PortForward rule = new PortForward(
                new Binding(forward.rule().from().address(), ports),
                forward.rule().target(),
                ports.range());
        return new Forward(rule, forward.server(), forward.target(), forward.provenance(), forward.isVirtual());
    }
}
