package dev.netmoor.reconciler.metrics;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.reconciler.api.State;
import dev.netmoor.reconciler.loop.Report;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The gauges that are computed from a report. */
final class ReportGauges {
    private final MultiGauge ready;
    private final MultiGauge connected;
    private final MultiGauge etcd;
    private final MultiGauge nodes;
    private final MultiGauge problems;
    private final MultiGauge hostProblems;
    private final MultiGauge containers;
    private final MultiGauge containerProblems;
    private final MultiGauge resources;

    ReportGauges(MeterRegistry registry) {
        BiFunction<String, String, MultiGauge> gauge =
                (name, meaning) -> MultiGauge.builder(name).description(meaning).register(registry);
        ready = gauge.apply("netmoor.ready", "1 once the first pass is done");
        connected = gauge.apply("netmoor.docker.connected", "1 while Docker answers");
        etcd = gauge.apply("netmoor.etcd.connected", "1 while etcd answers; absent without a cluster");
        nodes = gauge.apply("netmoor.nodes", "Hosts of the cluster, as last read from etcd");
        problems = gauge.apply("netmoor.problems", "Problems of the host and of all containers");
        hostProblems = gauge.apply(
                "netmoor.host.problems",
                "Problems of Docker, the policy file, the store or the host, and not of a container");
        containers = gauge.apply("netmoor.containers", "Running containers that have settings or problems");
        containerProblems = gauge.apply("netmoor.container.problems", "Problems of each container that has any");
        resources = gauge.apply("netmoor.resources", "Resources that netmoor holds, on the host and in containers");
    }

    void show(Optional<Report> report) {
        List<Problem> all = report.map(Report::problems).orElse(List.of());
        Map<String, List<Problem>> byContainer = all.stream()
                .filter(problem -> problem.container() != null)
                .collect(Collectors.groupingBy(problem -> requireNonNull(problem.container())));
        flag(ready, report.filter(Report::ready).isPresent());
        flag(connected, report.filter(Report::dockerConnected).isPresent());
        Optional<ClusterState> cluster = report.map(Report::inventory)
                .filter(inventory -> inventory.policy().cluster() != null)
                .map(Inventory::cluster);
        set(
                etcd,
                cluster.stream().map(any -> Tags.empty()),
                none -> cluster.orElseThrow().current() ? 1 : 0);
        count(
                nodes,
                "state",
                new String[] {"alive", "silent"},
                cluster.stream()
                        .flatMap(view -> view.all(ClusterRecord.Node.class).stream()
                                .map(node -> view.isAlive(node.node()) ? "alive" : "silent")));
        count(problems, "severity", Problem.Severity.values(), all.stream().map(Problem::severity));
        count(
                hostProblems,
                "severity",
                Problem.Severity.values(),
                all.stream().filter(problem -> problem.container() == null).map(Problem::severity));
        count(
                containers,
                "state",
                State.values(),
                report.stream()
                        .flatMap(latest -> latest.managed().stream())
                        .map(container -> State.given(byContainer.getOrDefault(container.name(), List.of()))));
        count(
                resources,
                "kind",
                Kind.values(),
                report.stream()
                        .flatMap(latest -> latest.observed().values().stream())
                        .flatMap(scope -> scope.ours().stream())
                        .map(Resource::kind));
        Multiset<Tags> perContainer = HashMultiset.create();
        byContainer.forEach((name, own) -> own.forEach(problem -> perContainer.add(
                Tags.of("container", name, "severity", problem.severity().toString()))));
        set(containerProblems, perContainer.elementSet().stream(), perContainer::count);
    }

    private static void flag(MultiGauge gauge, boolean on) {
        set(gauge, Stream.of(Tags.empty()), none -> on ? 1 : 0);
    }

    /** Each possible value gets a series, even if its count is 0. */
    private static <T> void count(MultiGauge gauge, String label, T[] possible, Stream<T> values) {
        Function<T, Tags> toTags = value -> Tags.of(label, value.toString());
        Multiset<Tags> counts = values.map(toTags).collect(Collectors.toCollection(HashMultiset::create));
        set(gauge, Arrays.stream(possible).map(toTags), counts::count);
    }

    private static void set(MultiGauge gauge, Stream<Tags> series, ToIntFunction<Tags> value) {
        gauge.register(
                series.<MultiGauge.Row<?>>map(tags -> MultiGauge.Row.of(tags, value.applyAsInt(tags)))
                        .toList(),
                true);
    }
}
