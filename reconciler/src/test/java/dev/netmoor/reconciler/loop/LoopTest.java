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
    private final World world = new World();

    @Test
    void triggersThatPileUpDuringAPassAreServedByOneMore() {
        Deque<Runnable> duringPass = new ArrayDeque<>();
        AtomicInteger passes = new AtomicInteger();
        world.listeners.add((report, took) -> {
            passes.incrementAndGet();
            Optional.ofNullable(duringPass.poll()).ifPresent(Runnable::run);
        });
        world.start();
        passes.set(0);

        duringPass.add(() -> IntStream.range(0, 50).forEach(n -> world.run("web" + n, "hosts", "api=10.9.0.4")));
        world.loop.suspect(Drift.anywhereIn(Scope.HOST));

        assertThat(passes).hasValue(2);
        world.assertConverged();
    }

    @Test
    void aCommandKnowsThePortThatThePassBeforeItChose() {
        world.start();
        world.run("web", "publish", "80");
        PortRange chosen = world.store.intent().leases().get(0).numbers();

        assertThat(world.command(LiveCommand.Verb.UNPUBLISH, "web", chosen.toString()))
                .isTrue();

        assertThat(world.held(Scope.HOST, Kind.PORT)).isEmpty();
    }

    @Test
    void aCommandIsAcknowledgedOnlyOnceTheStoreHasConsolidatedIt() {
        world.start();
        world.run("web");

        assertThat(world.command(LiveCommand.Verb.PUBLISH, "web", "8080:80")).isTrue();

        assertThat(world.store.consolidated().liveChanges()).hasSize(1);
    }

    @Test
    void anEventVisitsOnlyTheScopesThatItAffects() {
        world.start();
        Sandbox other = world.run("other", "hosts", "api=10.9.0.4");
        Sandbox plain = world.run("plain");

        world.flush(world.run("web", "hosts", "api=10.9.0.4"));

        assertThat(Stream.of(Scope.HOST, other, plain)).allMatch(scope -> world.faults.count(Verb.ENTER, scope) == 1);
        assertThat(world.kernel.watched()).contains(other).doesNotContain(plain);
    }

    @ParameterizedTest
    @EnumSource(names = {"FILES", "READINESS"})
    void aFailingWriteIsRetriedEverMoreSlowlyAndForEver(Subsystem subsystem) {
        world.start();
        List<Long> attempts = new ArrayList<>();
        world.faults.fail(call -> call.verb() == Verb.WRITE
                && call.subsystem() == subsystem
                && attempts.add(world.thread.now(TimeUnit.MILLISECONDS)));
        world.run("web", "hosts", "api=10.9.0.4");

        world.thread.advance(Duration.ofSeconds(4));
        assertThat(attempts).containsExactly(0L, 100L, 300L, 700L, 1500L, 3100L);
        world.thread.advance(Duration.ofHours(1));
        assertThat(attempts).hasSizeBetween(120, 260);
        assertThat(world.problems()).singleElement().asString().contains("web", "an injected fault");

        world.faults.end();
        world.thread.advance(Duration.ofSeconds(30));
        world.assertConverged();
    }

    @Test
    void aFailingScopeHoldsUpNoOther() {
        world.start();
        Sandbox sick = world.docker.run("a-sick-one", World.labels("hosts", "api=10.9.0.4"));
        world.faults.fail(call -> call.scope().equals(sick));

        Sandbox web = world.run("web", "hosts", "api=10.9.0.4", "publish", "8080:80");

        assertThat(world.held(web, Kind.READINESS)).containsExactly("status ready");
        assertThat(world.held(Scope.HOST, Kind.PORT)).hasSize(1);
        assertThat(world.report().problems()).extracting(Problem::container).containsExactly("a-sick-one");
    }

    @Test
    void aContainerIsNotToldThatItIsReadyUntilItsPortsAreOpen() {
        world.start();
        world.faults.fail(call -> call.verb() == Verb.WRITE && call.subsystem() == Subsystem.NFTABLES);
        Sandbox web = world.run("web", "publish", "8080:80");
        assertThat(world.held(web, Kind.READINESS)).isEmpty();

        world.faults.end();
        world.thread.advance(Duration.ofSeconds(1));
        assertThat(world.held(web, Kind.READINESS)).containsExactly("status ready");
    }

    @Test
    void withoutTheFullPassOnlyANotificationLeadsToARepair() {
        world.fullPass = false;
        world.start();
        Sandbox web = world.run("web", "routes", "blackhole 10.66.0.0/16");
        world.kernel.tamper(web, Map::clear);

        world.thread.advance(Loop.FULL_PASS_EVERY.multipliedBy(10));
        assertThat(world.held(web, Kind.ROUTE)).isEmpty();
        assertThat(world.loop.isStuck()).isFalse();
        world.kernel.report(web);

        assertThat(world.held(web, Kind.ROUTE)).hasSize(1);
    }

    @Test
    void theFullPassRepairsDriftThatNobodyReported() {
        world.start();
        Sandbox web = world.run("web", "routes", "blackhole 10.66.0.0/16");
        world.kernel.tamper(web, Map::clear);
        world.journal.clear();

        world.thread.advance(Loop.FULL_PASS_EVERY.minusSeconds(1));
        assertThat(world.journal).isEmpty();
        world.thread.advance(Duration.ofSeconds(1));

        assertThat(world.journal).isNotEmpty().allMatch(Applied::repair);
        world.assertConverged();
    }

    @Test
    void aLoopIsStuckOnlyWhileItsThreadIsBlocked() {
        world.start();
        world.thread.advance(Duration.ofMinutes(5));
        assertThat(world.loop.isStuck()).isFalse();

        world.thread.stall(Loop.STUCK_AFTER.plusSeconds(1));
        assertThat(world.loop.isStuck()).isTrue();

        world.thread.advance(Loop.HEARTBEAT_EVERY);
        assertThat(world.loop.isStuck()).isFalse();
    }

    @Test
    void aLoopThatAnErrorHasEndedCountsAsStuck() {
        world.start();
        world.journalWriter = applied -> {
            throw new Error("thrown by a test");
        };
        world.run("web", "hosts", "api=10.9.0.4");

        world.thread.advance(Loop.STUCK_AFTER.plusSeconds(1));

        assertThat(world.loop.isStuck()).isTrue();
    }

    @Test
    void anExceptionInAListenerOrTheJournalEndsNothing() {
        AtomicInteger heard = new AtomicInteger();
        world.listeners.add(new BrokenListener());
        world.listeners.add((report, took) -> heard.incrementAndGet());
        world.journalWriter = applied -> {
            throw new IllegalStateException("thrown by a test");
        };
        world.start();

        world.flush(world.run("web", "publish", "8080:80"));
        world.thread.advance(Loop.STUCK_AFTER.plusSeconds(5));

        world.assertConverged();
        assertThat(heard).hasValue(3);
        assertThat(world.loop.isStuck()).isFalse();
    }

    private static final class BrokenListener implements Loop.Listener {
        private int heartbeats;

        @Override
        public void passed(Report report, Duration took) {
            throw new IllegalStateException("thrown by a test");
        }

        @Override
        public void heartbeat() {
            checkState(++heartbeats > 1, "thrown by a test");
        }
    }
}
