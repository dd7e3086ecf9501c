package dev.netmoor.reconciler.loop;

import static com.google.common.base.Preconditions.checkState;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.actuators.api.Drift;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.reconciler.loop.Faults.Verb;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LoopTest {
    private final LoopFixture fixture = new LoopFixture();

    @Test
    void triggersThatPileUpDuringAPassAreServedByOneMore() {
        Deque<Runnable> duringPass = new ArrayDeque<>();
        AtomicInteger passes = new AtomicInteger();
        fixture.listeners.add((report, took) -> {
            passes.incrementAndGet();
            Optional.ofNullable(duringPass.poll()).ifPresent(Runnable::run);
        });
        fixture.start();
        passes.set(0);

        duringPass.add(() -> IntStream.range(0, 50).forEach(n -> fixture.run("web" + n, "hosts", "api=10.9.0.4")));
        fixture.loop.onDrift(Drift.anywhereIn(Scope.HOST));

        assertThat(passes).hasValue(2);
        fixture.assertConverged();
    }

    @Test
    void aCommandKnowsThePortThatThePassBeforeItChose() {
        fixture.start();
        fixture.run("web", "publish", "80");
        PortRange chosen = fixture.store.intent().leases().get(0).numbers();

        assertThat(fixture.command(LiveCommand.Verb.UNPUBLISH, "web", chosen.toString()))
                .isTrue();

        assertThat(fixture.held(Scope.HOST, Kind.PORT)).isEmpty();
    }

    @Test
    void aCommandIsAcknowledgedOnlyOnceTheStoreHasConsolidatedIt() {
        fixture.start();
        fixture.run("web");

        assertThat(fixture.command(LiveCommand.Verb.PUBLISH, "web", "8080:80")).isTrue();

        assertThat(fixture.store.consolidated().liveChanges()).hasSize(1);
    }

    @Test
    void anEventReconcilesOnlyTheScopesThatItAffects() {
        fixture.start();
        Sandbox other = fixture.run("other", "hosts", "api=10.9.0.4");
        Sandbox plain = fixture.run("plain");

        fixture.flush(fixture.run("web", "hosts", "api=10.9.0.4"));

        assertThat(Stream.of(Scope.HOST, other, plain)).allMatch(scope -> fixture.faults.count(Verb.ENTER, scope) == 1);
        assertThat(fixture.kernel.watched()).contains(other).doesNotContain(plain);
    }

    @ParameterizedTest
    @EnumSource(names = {"FILES", "READINESS"})
    void aFailingWriteIsRetriedForeverWithBackoff(Subsystem subsystem) {
        fixture.start();
        List<Long> attempts = new ArrayList<>();
        fixture.faults.fail(call -> call.verb() == Verb.WRITE
                && call.subsystem() == subsystem
                && attempts.add(fixture.thread.now(TimeUnit.MILLISECONDS)));
        fixture.run("web", "hosts", "api=10.9.0.4");

        fixture.thread.advance(Duration.ofSeconds(4));
        // One attempt can write several files.
        assertThat(attempts.stream().distinct()).containsExactly(0L, 100L, 300L, 700L, 1500L, 3100L);
        fixture.thread.advance(Duration.ofHours(1));
        assertThat(attempts.stream().distinct()).hasSizeBetween(120, 260);
        assertThat(fixture.problems())
                .isNotEmpty()
                .allSatisfy(problem -> assertThat(problem).asString().contains("web", "an injected fault"));

        fixture.faults.end();
        fixture.thread.advance(Duration.ofSeconds(30));
        fixture.assertConverged();
    }

    @Test
    void aFailingScopeHoldsUpNoOther() {
        fixture.start();
        Sandbox sick = fixture.docker.run("a-sick-one", LoopFixture.labels("hosts", "api=10.9.0.4"));
        fixture.faults.fail(call -> call.scope().equals(sick));

        Sandbox web = fixture.run("web", "hosts", "api=10.9.0.4", "publish", "8080:80");

        assertThat(fixture.held(web, Kind.READINESS)).containsExactly("status ready");
        assertThat(fixture.held(Scope.HOST, Kind.PORT)).hasSize(1);
        assertThat(fixture.report().problems()).extracting(Problem::container).containsExactly("a-sick-one");
    }

    @Test
    void aContainerIsNotToldThatItIsReadyUntilItsPortsAreOpen() {
        fixture.start();
        fixture.faults.fail(call -> call.verb() == Verb.WRITE && call.subsystem() == Subsystem.NFTABLES);
        Sandbox web = fixture.run("web", "publish", "8080:80");
        assertThat(fixture.held(web, Kind.READINESS)).isEmpty();

        fixture.faults.end();
        fixture.thread.advance(Duration.ofSeconds(1));
        assertThat(fixture.held(web, Kind.READINESS)).containsExactly("status ready");
    }

    @Test
    void withoutTheFullPassOnlyANotificationLeadsToARepair() {
        fixture.fullPass = false;
        fixture.start();
        Sandbox web = fixture.run("web", "routes", "blackhole 10.66.0.0/16");
        fixture.kernel.tamper(web, Map::clear);

        fixture.thread.advance(Loop.FULL_PASS_EVERY.multipliedBy(10));
        assertThat(fixture.held(web, Kind.ROUTE)).isEmpty();
        assertThat(fixture.loop.isStuck()).isFalse();
        fixture.kernel.report(web);

        assertThat(fixture.held(web, Kind.ROUTE)).hasSize(1);
    }

    @Test
    void theFullPassRepairsDriftThatNobodyReported() {
        fixture.start();
        Sandbox web = fixture.run("web", "routes", "blackhole 10.66.0.0/16");
        fixture.kernel.tamper(web, Map::clear);
        fixture.appliedChanges.clear();

        fixture.thread.advance(Loop.FULL_PASS_EVERY.minusSeconds(1));
        assertThat(fixture.appliedChanges).isEmpty();
        fixture.thread.advance(Duration.ofSeconds(1));

        assertThat(fixture.appliedChanges).isNotEmpty().allMatch(AppliedChange::repair);
        fixture.assertConverged();
    }

    @Test
    void aLoopIsStuckOnlyWhileItsThreadIsBlocked() {
        fixture.start();
        fixture.thread.advance(Duration.ofMinutes(5));
        assertThat(fixture.loop.isStuck()).isFalse();

        fixture.thread.stall(Loop.STUCK_AFTER.plusSeconds(1));
        assertThat(fixture.loop.isStuck()).isTrue();

        fixture.thread.advance(Loop.HEARTBEAT_EVERY);
        assertThat(fixture.loop.isStuck()).isFalse();
    }

    @Test
    void aLoopThatAnErrorHasEndedCountsAsStuck() {
        fixture.start();
        fixture.changeListener = applied -> {
            throw new Error("thrown by a test");
        };
        fixture.run("web", "hosts", "api=10.9.0.4");

        fixture.thread.advance(Loop.STUCK_AFTER.plusSeconds(1));

        assertThat(fixture.loop.isStuck()).isTrue();
    }

    @Test
    void anExceptionInAListenerDoesNotStopTheLoop() {
        AtomicInteger updates = new AtomicInteger();
        fixture.listeners.add(new BrokenListener());
        fixture.listeners.add((report, took) -> updates.incrementAndGet());
        fixture.changeListener = applied -> {
            throw new IllegalStateException("thrown by a test");
        };
        fixture.start();

        fixture.flush(fixture.run("web", "publish", "8080:80"));
        fixture.thread.advance(Loop.STUCK_AFTER.plusSeconds(5));

        fixture.assertConverged();
        assertThat(updates).hasValue(3);
        assertThat(fixture.loop.isStuck()).isFalse();
    }

    private static final class BrokenListener implements Loop.Listener {
        private int heartbeats;

        @Override
        public void onPass(Report report, Duration took) {
            throw new IllegalStateException("thrown by a test");
        }

        @Override
        public void onHeartbeat() {
            checkState(++heartbeats > 1, "thrown by a test");
        }
    }
}
