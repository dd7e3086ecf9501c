package dev.netmoor.actuators.rtnetlink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.netmoor.actuators.KernelFixture;
import dev.netmoor.actuators.PrivateNamespaces;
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

@ExtendWith(PrivateNamespaces.class)
class OptionActuatorIT {
    private static final String SYSCTL = "net.ipv4.conf.docker0.route_localnet";
    private static final DeviceOption LOCALNET = new DeviceOption("docker0", DeviceOption.Option.ROUTE_LOCALNET, true);

    @RegisterExtension
    final KernelFixture fixture = new KernelFixture();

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
        fixture.kernel().observe(Scope.HOST);
        fixture.assertSilent(Scope.HOST, () -> fixture.converge(Scope.HOST, LOCALNET));
        assertThat(value()).isEqualTo("1");

        fixture.assertReported(Scope.HOST, () -> Shell.run("sysctl -qw " + SYSCTL + "=0"));
        fixture.converge(Scope.HOST, LOCALNET);
        assertThat(value()).isEqualTo("1");
        assertThat(fixture.originals()).containsOnly(entry(LOCALNET.key(), "0"));

        fixture.assertSilent(Scope.HOST, () -> fixture.converge(Scope.HOST));
        assertThat(value()).isEqualTo("0");
        assertThat(fixture.originals()).isEmpty();
    }

    @Test
    void anOptionThatSomeoneElseTurnedOnStaysTheirs() {
        Shell.run("sysctl -qw " + SYSCTL + "=1");

        fixture.converge(Scope.HOST, LOCALNET);
        fixture.converge(Scope.HOST);

        assertThat(value()).isEqualTo("1");
    }

    @Test
    void theOriginalOfADeviceThatIsGoneIsForgotten() {
        fixture.originals().put("vanished/route_localnet", "0");

        fixture.converge(Scope.HOST);

        assertThat(fixture.originals()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"ip link del veth1", "ip link set veth1 nomaster"})
    void aPortThatGoesBetweenPlanAndChangeIsNoFailure(String departure) {
        Shell.run("ip link add veth1 master docker0 type veth peer name inside");
        Plan plan = fixture.plan(Scope.HOST, new DeviceOption("veth1", DeviceOption.Option.HAIRPIN, true));
        Shell.run(departure);

        assertThat(plan.changes()).hasSize(1);
        assertThat(fixture.apply(plan)).isEmpty();
        assertThat(fixture.originals()).isEmpty();
        Shell.run("ip link del veth1 || true");
    }

    @Test
    void aBridgeThatIsMissingIsAFailure() {
        assertThat(fixture.attempt(Scope.HOST, new DeviceOption("absent", DeviceOption.Option.NF_CALL_IPTABLES, true)))
                .singleElement()
                .asString()
                .contains("there is no device \"absent\"");
    }

    private static String value() {
        return Shell.run("sysctl -n " + SYSCTL).strip();
    }
}
