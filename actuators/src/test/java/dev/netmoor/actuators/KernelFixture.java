package dev.netmoor.actuators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.Sets;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.kernel.LinuxKernel;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Gives each test a real, watching kernel, and processes that stand in for containers. */
public final class KernelFixture implements BeforeEachCallback, AfterEachCallback {
    private static final Provenance PROVENANCE = Provenance.of(null, "a test");

    private final Map<String, String> originals = new ConcurrentHashMap<>();
    private final List<Scope> reported = new CopyOnWriteArrayList<>();
    private final List<FakeContainer> containers = new ArrayList<>();
    private Watcher watcher;
    private Kernel kernel;
    private FakeContainer sentinel;

    @Override
    public void beforeEach(ExtensionContext context) {
        watcher = Watcher.start();
        kernel = LinuxKernel.watching(new InMemoryOriginals(), watcher, drift -> reported.add(drift.scope()));
    }

    public Kernel kernel() {
        return kernel;
    }

    public Map<String, String> originals() {
        return originals;
    }

    /** Starts a fake container with its own network namespace and /dev. */
    public FakeContainer startContainer() {
        return startContainer("--net", "mount -t tmpfs -o size=8m none /dev; ip link set lo up");
    }

    public FakeContainer startContainer(String namespaces, String setUp) {
        FakeContainer container = new FakeContainer(namespaces, setUp);
        containers.add(container);
        return container;
    }

    public Plan plan(Scope scope, Resource... desired) {
        return Diff.between(
                scope,
                Stream.of(desired)
                        .map(resource -> new DesiredResource(resource, PROVENANCE))
                        .toList(),
                kernel.observe(scope),
                resource -> PROVENANCE);
    }

    /** Plans and applies the resources, and returns the causes of all problems and failures. */
    public List<String> attempt(Scope scope, Resource... desired) {
        Plan plan = plan(scope, desired);
        return Stream.concat(plan.problems().stream().map(Problem::cause), apply(plan).stream())
                .toList();
    }

    public List<String> apply(Plan plan) {
        List<String> failures = new ArrayList<>();
        plan.steps()
                .forEach(step -> kernel.apply(step)
                        .forEach(failure -> failures.add(failure.problem().cause())));
        return failures;
    }

    /** Applies exactly these resources in one pass, and checks that a second pass plans nothing. */
    public void converge(Scope scope, Resource... desired) {
        List<Resource> before = kernel.observe(scope).ours();
        assertThat(attempt(scope, desired)).isEmpty();
        assertThat(plan(scope, desired).changes()).as("a second pass").isEmpty();
        Observed after = kernel.observe(scope);
        for (Resource resource : Sets.union(Set.copyOf(before), Set.copyOf(after.ours()))) {
            ReadSet readSet = ReadSet.on(Set.of(), List.of(resource));
            assertThat(kernel.observe(scope, readSet).within(readSet).ours())
                    .as("a reading of just the place of %s", resource)
                    .containsExactlyInAnyOrderElementsOf(after.within(readSet).ours());
        }
    }

    public void assertReported(Scope scope, Runnable action) {
        settle();
        action.run();
        awaitReport(scope);
    }

    public void assertSilent(Scope scope, Runnable action) {
        settle();
        reported.clear();
        action.run();
        catchUp();
        assertThat(reported).as("scopes that were reported").doesNotContain(scope);
    }

    private void settle() {
        catchUp();
        reported.clear();
    }

    /**
     * Waits for pending notifications. One thread serves all watches in turn, so after it has reported two later
     * changes, it has seen every earlier one.
     */
    private void catchUp() {
        if (sentinel == null) {
            sentinel = startContainer();
            kernel.observe(sentinel.sandbox());
        }
        for (String verb : List.of("add", "del")) {
            reported.removeIf(sentinel.sandbox()::equals);
            sentinel.sh("ip route " + verb + " blackhole 10.0.0.0/8");
            awaitReport(sentinel.sandbox());
        }
    }

    private void awaitReport(Scope scope) {
        await().pollInterval(Duration.ofMillis(2))
                .untilAsserted(() ->
                        assertThat(reported).as("scopes that were reported").contains(scope));
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
        kernel.close();
        watcher.close();
        for (FakeContainer container : containers) {
            container.close();
        }
    }

    private final class InMemoryOriginals implements Originals {
        @Override
        public Map<String, String> all() {
            return Map.copyOf(originals);
        }

        @Override
        public void remember(String name, String value) {
            originals.putIfAbsent(name, value);
        }

        @Override
        public void forget(String name) {
            originals.remove(name);
        }
    }
}
