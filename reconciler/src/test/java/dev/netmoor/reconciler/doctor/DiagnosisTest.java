package dev.netmoor.reconciler.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Splitter;
import com.google.common.collect.Multimaps;
import dev.netmoor.actuators.iptables.DockerTables;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.DockerBridge;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.host.Routing;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.formats.Golden;
import dev.netmoor.reconciler.source.docker.DockerInfo;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Covers the faults that the lab cannot cause. DoctorIT covers the rest. */
class DiagnosisTest {
    private static final Network BRIDGE = new Network(
            "1",
            "bridge",
            "bridge",
            "docker0",
            false,
            true,
            List.of(Family.IPV4),
            List.of(new Network.Subnet(Cidr.parse("172.17.0.0/16"), null)),
            null);
    private static final DockerInfo NFTABLES = dockerInfo("29.7.2", false, "nftables", Map.of());

    @ParameterizedTest
    @CsvSource({
        "--debug, error",
        "--bridge-accept-fwmark=0x1000/0x1000, ok",
        "--bridge-accept-fwmark 4096, ok",
        "--bridge-accept-fwmark=0x1/0x3, error"
    })
    void theNftablesBackEndMustAcceptOurMark(String flags, String verdict) {
        var findings = findings(
                "6.1.0",
                dockerInfo("29.1.0", false, "nftables+firewalld", Map.of()),
                flags + " --allow-direct-routing");

        assertThat(findings).contains(verdict + " firewall:", "error docker-rules: Docker's nftables table");
        assertThat(findings.contains("--bridge-accept-fwmark=0x1000/0x1000")).isEqualTo(verdict.equals("error"));
    }

    @ParameterizedTest
    @CsvSource({
        "--debug, warning",
        "--allow-direct-routing=false, warning",
        "--allow-direct-routing, ok",
        "--allow-direct-routing=true, ok"
    })
    void theNftablesBackEndShouldAllowDirectRouting(String flag, String verdict) {
        var findings = findings("6.1.0", NFTABLES, flag + " --bridge-accept-fwmark=4096");

        assertThat(findings).contains(verdict + " firewall:");
        assertThat(findings.contains("--allow-direct-routing")).isEqualTo(verdict.equals("warning"));
    }

    @Test
    void dockersTablesOutrankOptionsThatAreNotInForceYet() {
        var tables = new DockerTables(
                List.of(new DockerRule(Family.IPV4, DockerRule.Part.ISOLATION)),
                List.of(new DockerBridge("docker0", Family.IPV4, DockerBridge.Admission.NONE, List.of("docker0"))));

        assertThat(findings("6.1.0", NFTABLES, "--allow-direct-routing --bridge-accept-fwmark=4096", tables))
                .contains(
                        "start dockerd with --bridge-accept-fwmark=0x1000/0x1000",
                        "start dockerd with --allow-direct-routing",
                        "ip docker-bridges has lost its rules for published ports")
                .doesNotContain("ip6 docker-bridges");
    }

    @Test
    void oldAndRootlessEnginesAndOldKernelsAreErrors() {
        assertThat(findings("5.4.0-90-generic", dockerInfo("19.03.15", true, "iptables", Map.of()), ""))
                .contains(
                        "error kernel: Linux 5.4.0",
                        "error engine: Docker 19.03.15 is too old",
                        "error engine: Docker is rootless");
    }

    @Test
    void anEndpointWithoutAContainerIsStale() {
        assertThat(findings("5.10.0", dockerInfo("20.10.24", false, "iptables", Map.of("ep-1", "web")), ""))
                .contains(
                        "ok kernel",
                        "ok engine",
                        "subnets for 30 more networks",
                        "docker network disconnect --force bridge web");
    }

    @Test
    void theJsonKeepsItsFieldsAndTheNamesOfItsChecks() throws IOException {
        var diagnosis = diagnosis("6.1.0", NFTABLES, "", new DockerTables(List.of(), List.of()));

        Golden.assertKeepsFields("doctor.json", Json.write(diagnosis));
        Golden.assertKeepsNames(
                "doctor-checks.txt",
                Multimaps.index(
                        diagnosis.findings().stream().map(Finding::check).toList(), name -> "check"));
    }

    private static DockerInfo dockerInfo(
            String version, boolean rootless, String firewall, Map<String, String> endpoints) {
        return new DockerInfo(
                new DockerState(version, List.of(), List.of(BRIDGE)),
                rootless,
                firewall,
                List.of(),
                Map.of("1", new DockerInfo.Details(1500, endpoints)),
                List.of());
    }

    private static String findings(String kernel, DockerInfo docker, String flags) {
        return findings(kernel, docker, flags, new DockerTables(List.of(), List.of()));
    }

    private static String findings(String kernel, DockerInfo docker, String flags, DockerTables tables) {
        return diagnosis(kernel, docker, flags, tables).findings().stream()
                .map(found -> found.verdict() + " " + found.check() + ": " + found.message() + "; " + found.cure())
                .collect(Collectors.joining("\n"));
    }

    private static Diagnosis diagnosis(String kernel, DockerInfo docker, String flags, DockerTables tables) {
        var options =
                DockerdOptions.of(Splitter.on(' ').splitToList(flags), file -> new ObjectMapper().createObjectNode());
        var facts = new Facts(
                new Probed.Value<>(true),
                kernel,
                new Probed.Value<>(Map.of()),
                Map.of(),
                new Probed.Value<>(Observed.NOTHING),
                new Probed.Value<>(Routing.NONE),
                new Probed.Value<>(docker),
                new Probed.Value<>(options),
                new Probed.Value<>(List.of()),
                new Probed.Value<>(tables),
                new Probed.Value<>(new Firewalld(false, List.of())));
        return Diagnosis.of(facts);
    }
}
