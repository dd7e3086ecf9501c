package dev.netmoor.reconciler.cloud;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.reconciler.plan.CloudAction;
import dev.netmoor.reconciler.plan.CloudState;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import reactor.test.scheduler.VirtualTimeScheduler;

class CloudSyncerTest implements Cloud {
    private record Addition(Change.Action action, String target, Provenance provenance) implements CloudAction {}

    private record State(boolean lacksIt) implements CloudState {
        @Override
        public boolean suits(Inventory inventory) {
            return true;
        }

        @Override
        public Plan plan(Inventory inventory, Desired desired) {
            return new Plan(
                    lacksIt ? List.of(new Addition(Change.Action.ADD, "it", Provenance.HOST)) : List.of(), List.of());
        }
    }

    private final VirtualTimeScheduler thread = VirtualTimeScheduler.create();
    private final CloudSyncer syncer =
            new CloudSyncer("cloud", (inventory, desired) -> true, () -> this, this::pass, thread);
    private boolean lacksIt = true;
    private boolean isDown;
    private int reads;

    @Test
    void driftIsRepairedWithinOnePollAndAnIdleHostOnlyPolls() {
        pass();
        thread.advanceTimeBy(Duration.ofSeconds(2));
        assertThat(lacksIt).isFalse();
        assertThat(syncer.problems()).isEmpty();

        reads = 0;
        thread.advanceTimeBy(CloudSyncer.POLL.multipliedBy(10));
        assertThat(reads).isEqualTo(10);

        lacksIt = true;
        thread.advanceTimeBy(CloudSyncer.POLL);
        assertThat(lacksIt).isFalse();
    }

    @Test
    void anOutageIsAnErrorWithGrowingPausesAndNoPlan() {
        isDown = true;
        pass();
        thread.advanceTimeBy(Duration.ofMinutes(5));

        assertThat(reads).isEqualTo(14);
        assertThat(lacksIt).isTrue();
        assertThat(syncer.lastRead()).isEmpty();
        assertThat(syncer.problems()).map(Problem::code).containsExactly(ProblemCode.CLOUD_UNAVAILABLE);

        isDown = false;
        thread.advanceTimeBy(Duration.ofSeconds(30));
        assertThat(lacksIt).isFalse();
        assertThat(syncer.problems()).isEmpty();
    }

    private void pass() {
        syncer.sync(null, Desired.NOTHING);
    }

    @Override
    public CloudState read(Inventory inventory) {
        reads++;
        if (isDown) {
            throw new CloudException(ProblemCode.CLOUD_UNAVAILABLE, "no answer", "wait");
        }
        return new State(lacksIt);
    }

    @Override
    public void apply(CloudAction action) {
        lacksIt = false;
    }

    @Override
    public void close() {}
}
