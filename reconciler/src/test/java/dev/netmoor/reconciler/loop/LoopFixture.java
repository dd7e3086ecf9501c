package dev.netmoor.reconciler.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.actuators.api.Drift;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Enforcement;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.links.Readiness;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.Policies;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import dev.netmoor.reconciler.loop.scope.ConntrackWalks;
import dev.netmoor.reconciler.source.docker.DockerUpdate;
import dev.netmoor.reconciler.source.policy.PolicyUpdate;
import dev.netmoor.reconciler.time.MonotonicClock;
import dev.netmoor.store.StoreException;
import dev.netmoor.store.StoredInputs;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The real loop and policies, with a fake kernel, store and Docker that outlive each daemon. */
final class LoopFixture {
    final Faults faults = new Faults();
    final FakeKernel kernel = new FakeKernel(faults);
    final FakeStore store = new FakeStore(faults);
    final FakeDocker docker = new FakeDocker(kernel);
    final List<AppliedChange> appliedChanges = new ArrayList<>();
    final List<Loop.Listener> listeners = new ArrayList<>();
    Consumer<AppliedChange> changeListener = appliedChanges::add;
    Supplier<Function<Inventory, Desired>> policies = Policies::cached;
    boolean fullPass = true;
    Executor conntrack;
    VirtualTime thread;
    Loop loop;

    Executor audits = Runnable::run;

    private PolicyUpdate policy = goodPolicy("");

    /** Starts a daemon, and stops any running one first. */
    void start(DockerUpdate first) {
        startIn("boot", first);
    }

    void start() {
        start(docker.list());
    }

    void startIn(String boot, DockerUpdate first) {
        stop();
        thread = new VirtualTime();
        Reconciler reconciler = new Reconciler(
                store,
                kernel,
                boot,
                MonotonicClock.of(thread),
                policies.get(),
                List.of(),
                conntrack == null
                        ? ConntrackWalks.inline()
                        : new ConntrackWalks(conntrack, conntrack, () -> loop.requestEvaluation()),
                new RulesAudit(
                        kernel,
                        task -> audits.execute(task),
                        () -> loop.onDrift(new Drift(Scope.HOST, Set.of(Subsystem.NFTABLES)))),
                step -> step.forEach(changeListener));
        loop = new Loop(reconciler, thread, listeners);
        kernel.reportTo(loop::onDrift);
        if (fullPass) {
            loop.start();
        } else {
            loop.startWithoutFullPass();
        }
        loop.onUpdate(policy);
        loop.onUpdate(first);
    }

    void stop() {
        if (loop != null) {
            loop.close();
            kernel.close();
        }
    }

    /** Runs a container and notifies the daemon. The settings are alternating keys and values. */
    Sandbox run(String name, String... settings) {
        Sandbox sandbox = docker.run(name, labels(settings));
        loop.onUpdate(docker.list());
        return sandbox;
    }

    static Map<String, String> labels(String... settings) {
        return IntStream.range(0, settings.length / 2)
                .boxed()
                .collect(Collectors.toMap(
                        pair -> Key.LABEL_PREFIX + settings[2 * pair], pair -> settings[2 * pair + 1]));
    }

    void writePolicy(String afterVersion) {
        policy = goodPolicy(afterVersion);
        loop.onUpdate(policy);
    }

    void breakPolicy() {
        policy = new PolicyUpdate(
                null,
                PolicyFile.EMPTY,
                List.of(),
                List.of(Provenance.ofFile("policy.yaml").error(ProblemCode.FILE_INVALID, "it is broken", "mend it")));
        loop.onUpdate(policy);
    }

    /** Returns whether the command was acknowledged. */
    boolean command(LiveCommand.Verb verb, String container, String argument) {
        try {
            return loop.execute(new LiveCommand(verb, container, List.of(argument)))
                    .block()
                    .isEmpty();
        } catch (BadInputException | StoreException refused) {
            return false;
        }
    }

    /** Removes all of netmoor's resources from a scope as another program would, and sends the notification. */
    void flush(Scope scope) {
        kernel.tamper(scope, Map::clear);
        kernel.report(scope);
    }

    Report report() {
        return loop.report().orElseThrow();
    }

    List<String> problems() {
        return report().problems().stream().map(Problem::toString).toList();
    }

    List<String> held(Scope scope, Kind kind) {
        return kernel.contentsOf(scope).ours().stream()
                .filter(resource -> resource.kind() == kind)
                .map(Resource::toString)
                .toList();
    }

    /** Checks against the actual containers and the policy file, and not against the daemon's view of them. */
    void assertConverged() {
        StoredInputs stored = store.intent();
        Desired desired = Policies.evaluate(new Inventory(
                docker.engine(),
                kernel.factsWith(docker.engine().sandboxes()),
                policy.policy(),
                stored.liveChanges(),
                stored.leases(),
                DriverState.EMPTY,
                ClusterState.NONE));
        Set<Problem> expected = new HashSet<>(desired.problems());
        for (Scope scope : kernel.scopes()) {
            Plan plan = Diff.between(
                    scope, desired.in(scope), kernel.contentsOf(scope), resource -> Provenance.unwanted(null));
            expected.addAll(plan.problems());
            // A container is not marked ready while one of its settings has a conflict.
            assertThat(plan.changes())
                    .as("left to do in %s", scope)
                    .allMatch(change -> !plan.problems().isEmpty() && Readiness.READY.equals(change.after()));
        }
        assertThat(report().problems()).containsExactlyInAnyOrderElementsOf(expected);
        assertThat(new Enforcement(desired, kernel.contentsOf(Scope.HOST).ours()).breaches())
                .isEmpty();
        assertThat(kernel.violations()).isEmpty();
        assertThat(kernel.hasStaleFlows()).as("conntrack was left unswept").isFalse();
        assertThat(kernel.scopes()).as("the scopes that may be held open").containsAll(kernel.watched());
        assertThat(stored.docker().sandboxes()).isEqualTo(docker.engine().sandboxes());
    }

    private static PolicyUpdate goodPolicy(String afterVersion) {
        PolicyText text = new PolicyText("policy.yaml", "version: 1\n" + afterVersion);
        return new PolicyUpdate(text, PolicyParser.parse(text), List.of(), List.of());
    }
}
