package dev.netmoor.policies;

import static com.google.common.base.Verify.verify;

import com.google.common.collect.Maps;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.ports.PortForward;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The pure half of a pass on a converged host, with the launcher's compiler and collector. */
@State(org.openjdk.jmh.annotations.Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(
        value = 1,
        jvmArgs = {"-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"})
public class CoreBenchmark {
    private static final int PORTS_EACH = 20;

    @Param({"10", "500"})
    int containers;

    private final Function<Inventory, Desired> cached = Policies.cached();
    private final Function<Inventory, Desired> ofChain = Policies.cached();
    private Inventory chain;
    private Inventory chainAfterRestart;
    private boolean restarted;
    private Inventory inventory;
    private List<DesiredResource> resources;
    private Observed observed;

    @Setup
    public void converge() {
        TestHost host = new TestHost();
        for (int number = 0; number < containers; number++) {
            host.run("app" + number, "netmoor.publish=" + portsOf(number));
        }
        Desired desired = host.desired();
        verify(desired.in(Scope.HOST, PortForward.class).size() == containers * PORTS_EACH);
        inventory = host.inventory();
        resources = desired.in(Scope.HOST);
        observed =
                new Observed(resources.stream().map(DesiredResource::resource).toList(), List.of());
    }

    /** All containers have {@code allow} and a link. As in the daemon, the unchanged ones stay the same objects. */
    @Setup
    public void restartOneOfAChain() {
        TestHost host = TestHost.withChainOf(containers);
        chain = host.inventory();
        host.runInChain(2, containers);
        Inventory after = host.inventory();
        Map<String, Container> before = Maps.uniqueIndex(chain.docker().containers(), Container::id);
        chainAfterRestart =
                after.with(after.docker().withEach(container -> before.getOrDefault(container.id(), container)));
        verify(Policies.evaluate(chainAfterRestart)
                        .in(Scope.HOST, AllowRule.class)
                        .size()
                == containers);
    }

    private static String portsOf(int container) {
        return IntStream.range(0, PORTS_EACH)
                .mapToObj(offset -> 10_000 + container * PORTS_EACH + offset + ":80")
                .collect(Collectors.joining(","));
    }

    @Benchmark
    public Desired policies() {
        return Policies.evaluate(inventory);
    }

    @Benchmark
    public Desired policiesCached() {
        return cached.apply(inventory);
    }

    @Benchmark
    public Desired policiesAfterARestart() {
        restarted = !restarted;
        return ofChain.apply(restarted ? chainAfterRestart : chain);
    }

    @Benchmark
    public Plan diff() {
        return Diff.between(Scope.HOST, resources, observed, resource -> Provenance.unwanted(null));
    }
}
