package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Convergence.PROVENANCE;
import static dev.netmoor.actuators.nftables.Convergence.converge;
import static dev.netmoor.actuators.nftables.Samples.RULES;
import static dev.netmoor.actuators.nftables.Samples.forward;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.actuators.Shell;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.BoundAddress;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.tables.ContainerBridge;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Tests what happens to a transaction when the library or the kernel refuses a part of it. */
@ExtendWith(PrivateNamespaces.class)
class RefusalsIT {
    private static final PortForward MEDIA = forward("::", "1024-2047/udp", "fd00::2", "1024-2047");
    private static final DefaultDeny DEFAULT_DENY = new DefaultDeny(Direction.OUTBOUND, IpAddress.parse("172.17.0.2"));
    private static final RuleGroup FIREWALL = new RuleGroup(RuleFeature.FIREWALL);

    private final Nftables nftables = new Nftables();
    private final NftablesActuator actuator = new NftablesActuator(nftables, Scope.HOST);

    @AfterEach
    void cleanUp() {
        nftables.close();
        Shell.run("nft flush ruleset");
    }

    @Test
    void refusedChangesAreNamedAndTheRestIsOneTransaction() {
        converge(actuator, RULES, MEDIA);
        PortForward overlapping = forward("::", "2000-2100/udp", "fd00::3", "2000-2100");
        ContainerBridge unencodable = new ContainerBridge("br\"odd");
        List<Resource> good = new ArrayList<>(List.of(FIREWALL, DEFAULT_DENY, new ContainerBridge("br-büro")));
        IntStream.range(8000, 8100).forEach(port -> good.add(forward("0.0.0.0", "" + port, "172.17.0.2", "80")));
        List<Resource> all = new ArrayList<>(good);
        all.addAll(50, List.of(overlapping, unencodable));
        int generation = nftables.reader().generation();

        List<Failure> failures = actuator.apply(adding(all));

        assertThat(failures).map(failure -> failure.change().after()).containsExactly(overlapping, unencodable);
        assertThat(failures.get(0).detail().cause())
                .contains("add element inet netmoor wildcard_ranges6 { 17 . 2000-2100 : fd00::3 }", "File exists");
        assertThat(actuator.observe().ours())
                .hasSize(good.size() + 2)
                .containsAll(good)
                .contains(RULES, MEDIA);
        assertThat(nftables.reader().generation()).isEqualTo(generation + 1);
    }

    @Test
    void aRangeIsNotRefusedForOverlappingTheOneThatItReplaces() {
        PortForward lower = forward("::", "1024-1499/udp", "fd00::2", "1024-1499");
        PortForward upper = forward("::", "1501-2047/udp", "fd00::2", "1501-2047");
        converge(actuator, RULES, MEDIA);
        int generation = nftables.reader().generation();

        converge(actuator, RULES, lower, upper);

        assertThat(actuator.observe().ours()).containsExactlyInAnyOrder(RULES, lower, upper);

        converge(actuator, RULES, MEDIA);

        assertThat(actuator.observe().ours()).containsExactlyInAnyOrder(RULES, MEDIA);
        assertThat(nftables.reader().generation()).isEqualTo(generation + 2);
    }

    @Test
    void oneOfTwoConflictingElementsIsApplied() {
        PortForward conflicting = forward("::", "2000-2100/udp", "fd00::3", "2000-2100");

        assertThat(actuator.apply(adding(List.of(RULES, MEDIA, conflicting)))).hasSize(1);

        assertThat(actuator.observe().ours()).containsExactlyInAnyOrder(RULES, MEDIA);
    }

    @Test
    void aTableThatAnotherProcessOwnsFailsOnlyItsOwnElements() {
        Ruleset bridge = new Ruleset(Ruleset.Table.BRIDGE, true);
        BoundAddress boundAddress = new BoundAddress(DEFAULT_DENY.address());
        try (Libnftables owner = new Libnftables()) {
            owner.run("add table bridge netmoor { flags owner; }");

            List<Failure> failures =
                    actuator.apply(adding(List.of(RULES, bridge, FIREWALL, DEFAULT_DENY, boundAddress)));

            assertThat(failures).map(failure -> failure.change().after()).containsExactly(bridge, boundAddress);
            assertThat(failures.get(0).detail().cause()).contains("table bridge netmoor", "not permitted");
            assertThat(actuator.observe().ours()).contains(RULES, FIREWALL, DEFAULT_DENY);
        }
    }

    /** Each library in the matrix must either write or report an error. An undetected crash kills this process. */
    @Test
    void aSetInTheFormOfALaterNftNeverCrashesTheLibrary() {
        Shell.run(NewerNft.COMMAND + " 'table inet other { set banned { type ipv4_addr; }; }'");
        boolean nftSurvives =
                Shell.run("nft list sets >/dev/null 2>&1 && echo yes || true").contains("yes");
        try {
            List<Failure> failures = actuator.apply(adding(List.of(RULES, MEDIA)));

            assertThat(failures)
                    .hasSize(nftSurvives ? 0 : 2)
                    .allMatch(failure -> failure.detail().cause().contains("banned"));
        } finally {
            Shell.run(NewerNft.COMMAND + " delete table inet other");
        }
    }

    private static List<Change> adding(List<Resource> resources) {
        return resources.stream()
                .map(resource -> new Change(null, resource, PROVENANCE))
                .toList();
    }
}
