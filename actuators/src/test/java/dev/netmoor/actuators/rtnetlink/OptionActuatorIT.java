package dev.netmoor.actuators.rtnetlink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.netmoor.actuators.Bench;
import dev.netmoor.actuators.Isolation;
import dev.netmoor.actuators.Shell;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.DeviceOption;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(Isolation.class)
class OptionActuatorIT {
    private static final String SYSCTL = "net.ipv4.conf.docker0.route_localnet";
    private static final DeviceOption LOCALNET = new DeviceOption("docker0", DeviceOption.Option.ROUTE_LOCALNET, true);

    @RegisterExtension
    final Bench bench = new Bench();

    @BeforeEach
    void addDevice() {
        Shell.run("ip link add docker0 type bridge");
    }

    @AfterEach
    void removeDevice() {
        Shell.run("ip link del docker0");
    }

    @Test
    void theOriginalIsKeptThroughDriftAndComesBack() {
        bench.kernel().observe(Scope.HOST);
        bench.assertSilent(Scope.HOST, () -> bench.converge(Scope.HOST, LOCALNET));
        assertThat(value()).isEqualTo("1");

        bench.assertReported(Scope.HOST, () -> Shell.run("sysctl -qw " + SYSCTL + "=0"));
        bench.converge(Scope.HOST, LOCALNET);
        assertThat(value()).isEqualTo("1");
        assertThat(bench.originals()).containsOnly(entry(LOCALNET.key(), "0"));

        bench.assertSilent(Scope.HOST, () -> bench.converge(Scope.HOST));
        assertThat(value()).isEqualTo("0");
        assertThat(bench.originals()).isEmpty();
    }

    @Test
    void anOptionThatSomeoneElseTurnedOnStaysTheirs() {
        Shell.run("sysctl -qw " + SYSCTL + "=1");

        bench.converge(Scope.HOST, LOCALNET);
        bench.converge(Scope.HOST);

        assertThat(value()).isEqualTo("1");
    }

    @Test
    void theOriginalOfADeviceThatIsGoneIsForgotten() {
        bench.originals().put("vanished/route_localnet", "0");

        bench.converge(Scope.HOST);

        assertThat(bench.originals()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"ip link del veth1", "ip link set veth1 nomaster"})
    void aPortThatGoesBetweenPlanAndChangeIsNoFailure(String departure) {
        Shell.run("ip link add veth1 master docker0 type veth peer name inside");
        Plan plan = bench.plan(Scope.HOST, new DeviceOption("veth1", DeviceOption.Option.HAIRPIN, true));
        Shell.run(departure);

        assertThat(plan.changes()).hasSize(1);
        assertThat(bench.apply(plan)).isEmpty();
        assertThat(bench.originals()).isEmpty();
        Shell.run("ip link del veth1 || true");
    }

    @Test
    void aBridgeThatIsMissingIsAFailure() {
        assertThat(bench.attempt(Scope.HOST, new DeviceOption("absent", DeviceOption.Option.NF_CALL_IPTABLES, true)))
                .singleElement()
                .asString()
                .contains("there is no device \"absent\"");
    }

    private static String value() {
        return Shell.run("sysctl -n " + SYSCTL).strip();
    }
}
