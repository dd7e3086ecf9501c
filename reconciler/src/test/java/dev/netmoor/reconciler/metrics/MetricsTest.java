package dev.netmoor.reconciler.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.google.common.base.Splitter;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.reconciler.flows.FlowCounts;
import dev.netmoor.reconciler.http.MadeUpHost;
import dev.netmoor.reconciler.loop.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MetricsTest {
    private static final Pattern SERIES = Pattern.compile("\\b((?:netmoor|process)_\\w+)(?:\\{([^}]*)})?");
    private static final Set<String> ADDED_BY_PROMETHEUS = Set.of("job", "instance");

    private final MadeUpHost host = new MadeUpHost(5);

    @Test
    void everySeriesThatCanBeKnownStartsAtZero() {
        assertThat(host.metrics().lines())
                .contains(
                        "netmoor_ready 0.0",
                        "netmoor_docker_connected 0.0",
                        "netmoor_problems{severity=\"error\"} 0.0",
                        "netmoor_repairs_total{kind=\"route\"} 0.0",
                        "netmoor_changes_total{action=\"remove\",kind=\"port\"} 0.0");
    }

    @Test
    void reportWhatAPassDidAndFound() {
        host.metrics();

        assertThat(host.converge().metrics().lines())
                .contains(
                        "netmoor_ready 1.0",
                        "netmoor_flows_total{verdict=\"allowed\"} 12.0",
                        "netmoor_flows_total{verdict=\"dropped\"} 0.0",
                        "netmoor_flows_suppressed_packets_total 3.0",
                        "netmoor_converge_seconds_bucket{le=\"0.025\"} 0",
                        "netmoor_converge_seconds_bucket{le=\"0.05\"} 1",
                        "netmoor_changes_total{action=\"add\",kind=\"port\"} 101.0",
                        "netmoor_repairs_total{kind=\"port\"} 0.0",
                        "netmoor_resources{kind=\"port\"} 101.0",
                        "netmoor_containers{state=\"converged\"} 2.0",
                        "netmoor_containers{state=\"failing\"} 1.0",
                        "netmoor_host_problems{severity=\"error\"} 0.0",
                        "netmoor_container_problems{container=\"waiting\",severity=\"pending\"} 1.0");
    }

    @Test
    void followDockerAndForgetContainersAndDoNotTimeIdlePasses() {
        Metrics metrics = new Metrics(host.identity());
        Report well = host.converge().report().orElseThrow();
        Report away = new Report(
                true,
                false,
                well.storedInputs(),
                well.inventory(),
                well.desired(),
                Map.of(),
                List.of(Provenance.DOCKER.error(ProblemCode.DOCKER_UNAVAILABLE, "it is away", "start it")),
                List.of(),
                Map.of(),
                Map.of());
        metrics.onPass(well, Duration.ZERO);
        metrics.scrape(false, UnaryOperator.identity(), FlowCounts.NONE);
        metrics.onPass(away, Duration.ZERO);
        metrics.onPass(away, Duration.ZERO);

        assertThat(metrics.scrape(true, UnaryOperator.identity(), FlowCounts.NONE)
                        .lines())
                .contains(
                        "netmoor_docker_connected 0.0",
                        "netmoor_docker_disconnects_total 1.0",
                        "netmoor_host_problems{severity=\"error\"} 1.0",
                        "netmoor_loop_stuck 1.0",
                        "netmoor_passes_total 3.0",
                        "netmoor_converge_seconds_count 0")
                .noneMatch(line -> line.contains("NaN") || line.startsWith("netmoor_container_problems"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"alerts.yaml", "dashboard.json"})
    void theRulesAndTheDashboardSelectSeriesThatExist(String file) throws IOException {
        List<String> scrape = host.converge().metrics().lines().toList();
        List<MatchResult> selectors = new YAMLMapper()
                .readTree(Path.of("../monitoring", file).toFile()).findValuesAsText("expr").stream()
                        .flatMap(expression -> SERIES.matcher(expression).results())
                        .toList();

        assertThat(selectors).hasSizeGreaterThan(10).allSatisfy(selector -> {
            List<String> labels = Splitter.on(',')
                    .trimResults()
                    .omitEmptyStrings()
                    .splitToStream(Objects.toString(selector.group(2), ""))
                    .filter(label -> !ADDED_BY_PROMETHEUS.contains(label.split("=")[0]))
                    .toList();
            assertThat(scrape)
                    .as(selector.group())
                    .anyMatch(line -> line.matches(selector.group(1) + "[ {].*")
                            && labels.stream().allMatch(line::contains));
        });
    }

    @Test
    void theManualListsExactlyTheMetricsThatExist() throws IOException {
        Stream<String> scraped = host.converge()
                .metrics()
                .lines()
                .filter(line -> line.startsWith("# TYPE "))
                .map(line -> line.split(" ")[2]);

        assertThat(Files.readAllLines(Path.of("../docs/monitoring.md")))
                .filteredOn(line -> line.matches("\\| `(netmoor|process)_.*"))
                .map(line -> line.split("`")[1])
                .containsExactlyInAnyOrderElementsOf(scraped.toList());
    }
}
