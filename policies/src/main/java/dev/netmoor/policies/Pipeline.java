package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.policies.api.Diagnostics;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.api.PolicyResult;
import dev.netmoor.policies.finish.FlowLogPolicy;
import dev.netmoor.policies.finish.ReadinessPolicy;
import dev.netmoor.policies.finish.RequiredTablesPolicy;
import dev.netmoor.policies.merge.Contribution;
import dev.netmoor.policies.merge.ResourceMerger;
import dev.netmoor.policies.resolve.TopologyResolver;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Turns an inventory into the desired state in five stages: resolve, allocate, evaluate the policies, finish and merge.
 * It keeps results between passes, which changes no answer. Not thread-safe.
 */
final class Pipeline {
    private static final int TABLES_RANK = PolicyType.values().length;
    private static final int FLOW_LOG_RANK = TABLES_RANK + 1;
    private static final int READINESS_RANK = FLOW_LOG_RANK + 1;

    private final PolicyCache cache;
    private final List<PolicyType> executionOrder;
    private final ResourceMerger merger = new ResourceMerger();

    /** What the stages of one pass have produced so far, in order of precedence. */
    private static final class Results {
        final List<Contribution> contributions = new ArrayList<>();
        final Set<Problem> problems = new LinkedHashSet<>();
        final List<ClusterRecord> clusterRecords = new ArrayList<>();
        final List<Restriction> restrictions = new ArrayList<>();
        final List<RuntimeException> bugs = new ArrayList<>();

        void add(Diagnostics diagnostics) {
            problems.addAll(diagnostics.problems());
            bugs.addAll(diagnostics.bugs());
        }

        void add(PolicyRun run) {
            for (Contribution contribution : run.contributions()) {
                PolicyResult result = contribution.result();
                if (!result.resources().isEmpty()) {
                    contributions.add(contribution);
                }
                if (!result.hasOnlyResources()) {
                    problems.addAll(result.problems());
                    clusterRecords.addAll(result.clusterRecords());
                    restrictions.addAll(result.restrictions());
                }
            }
            add(run.failures());
        }
    }

    Pipeline() {
        this(new PolicyCache(), List.of(PolicyType.values()));
    }

    /** Tests use this constructor to make a policy fail, and to show that the order of execution changes nothing. */
    Pipeline(PolicyCache cache, List<PolicyType> executionOrder) {
        this.cache = cache;
        this.executionOrder = executionOrder;
    }

    Desired evaluate(Inventory inventory, Runner runner) {
        Diagnostics diagnostics = new Diagnostics();
        TopologyResolver.Resolution resolution = TopologyResolver.resolve(inventory, cache, diagnostics);
        Topology topology = resolution.topology();
        Allocations allocations = Allocations.of(resolution, cache, diagnostics);
        Map<PolicyType, PolicyRun> runs =
                evaluatePolicies(new PolicyInput(resolution, allocations, runner.hasDaemon()));

        Results results = new Results();
        results.add(diagnostics);
        results.clusterRecords.addAll(resolution.subnetClaims());
        results.clusterRecords.addAll(allocations.floatingIps().clusterClaims());
        runs.values().forEach(results::add);
        finish(topology, runner, results);
        cache.evictUnused();

        // An incomplete list would delete keys from etcd, whereas a host with no records changes nothing there.
        boolean hasAllRecords = allocations.hasAllClusterClaims()
                && requireNonNull(runs.get(PolicyType.CLUSTER_RECORDS))
                        .failures()
                        .bugs()
                        .isEmpty();
        Map<String, Settings> settings =
                Maps.newLinkedHashMapWithExpectedSize(topology.withAnySetting().size());
        topology.withAnySetting().forEach(container -> settings.put(container.name(), container.settings()));
        return new Desired(
                topology.inventory().docker(),
                merger.merge(results.contributions),
                settings,
                allocations.links().summaries(),
                allocations.balancers().summariesOf(topology.peers().services()),
                List.copyOf(results.problems),
                allocations.leases(),
                hasAllRecords ? List.copyOf(results.clusterRecords) : List.of(),
                List.copyOf(results.restrictions),
                List.copyOf(results.bugs));
    }

    /** The returned map is in order of precedence. */
    private Map<PolicyType, PolicyRun> evaluatePolicies(PolicyInput input) {
        Map<PolicyType, PolicyRun> runs = new EnumMap<>(PolicyType.class);
        for (PolicyType type : executionOrder) {
            runs.put(
                    type,
                    new PolicyRun(type, cache, input.topology()).select(selection -> type.select(input, selection)));
        }
        return runs;
    }

    /** These policies are the only ones that read what the others have produced. */
    private void finish(Topology topology, Runner runner, Results results) {
        PolicyRun tables = new PolicyRun(TABLES_RANK, "nftables tables", List.of(), false, cache, topology)
                .select(selection -> RequiredTablesPolicy.select(topology, results.contributions, cache, selection));
        results.add(tables);
        runner.flowLogMode()
                .ifPresent(mode -> results.add(new PolicyRun(FLOW_LOG_RANK, "flows", List.of(), false, cache, topology)
                        .select(selection -> FlowLogPolicy.select(topology, mode, tables.contributions(), selection))));
        results.add(new PolicyRun(READINESS_RANK, "readiness", List.of(), false, cache, topology)
                .select(selection -> ReadinessPolicy.select(topology, results.problems, selection)));
    }
}
