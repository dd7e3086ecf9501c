package dev.netmoor.reconciler.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.reconciler.loop.Faults.Verb;
import dev.netmoor.store.StoredInputs;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RestartTest {
    private final World world = new World();
    private Sandbox web;

    @BeforeEach
    void converge() {
        world.start();
        web = world.run("web");
        world.writePolicy("containers: [{match: {name: web}, publish: ['8080:80'], hosts: [api=10.9.0.4]}]");
        world.journal.clear();
    }

    @Test
    void withDockerAwayAndThePolicyBrokenItRepairsFromTheStore() {
        world.breakPolicy();
        world.start(FakeDocker.away());
        assertThat(world.journal).isEmpty();

        world.flush(Scope.HOST);
        world.flush(web);

        assertThat(ports()).hasSize(1);
        assertThat(world.held(web, Kind.HOSTS)).hasSize(1);
    }

    @Test
    void aContainerThatEndsWhileDockerIsAwayLosesItsPortsAtOnce() {
        world.start(FakeDocker.away());

        world.docker.stop("web");

        assertThat(ports()).isEmpty();
        assertThat(world.kernel.watched()).containsExactly(Scope.HOST);
    }

    @Test
    void afterARebootStoredProcessesAreNotEvenLookedFor() {
        int before = world.faults.calls().size();

        world.startIn("another boot", FakeDocker.away());

        assertThat(ports()).isEmpty();
        assertThat(world.faults.calls().stream().skip(before))
                .extracting(Faults.Call::scope)
                .containsOnly(Scope.HOST);
    }

    @Test
    void withNothingStoredAndDockerAwayNothingIsDeleted() {
        world.store.save(StoredInputs.NONE);

        world.start(FakeDocker.away());
        world.thread.advance(Duration.ofMinutes(2));

        assertThat(world.journal).isEmpty();
        assertThat(world.report().ready()).isFalse();
    }

    @Test
    void aStoredPolicyThatNoLongerParsesDeletesNothingAndYieldsToAGoodFile() {
        world.breakPolicy();
        world.store.save(
                world.store.intent().withPolicy(new PolicyText("policy.yaml", "version: 1\nunheard-of: true")));

        world.start();
        assertThat(world.journal).isEmpty();
        assertThat(world.problems()).anyMatch(problem -> problem.contains("cannot read the last good policy"));

        world.writePolicy("");
        world.assertConverged();
    }

    @Test
    void leftoversAreRemovedEvenIfTheirContainerCannotBeReadAtFirst() {
        world.stop();
        world.writePolicy("");
        world.faults.fail(call -> call.verb() == Verb.ENTER && call.scope().equals(web));
        world.start();
        assertThat(world.problems()).as("nothing was asked of that container").isEmpty();

        world.faults.end();
        world.thread.advance(Duration.ofSeconds(1));

        assertThat(world.kernel.contentsOf(web).ours()).isEmpty();
    }

    @Test
    void aFullDiskRefusesLiveCommandsAndHoldsUpNothingElse() {
        world.faults.fail(call -> call.verb() == Verb.SAVE);

        assertThat(world.command(LiveCommand.Verb.PUBLISH, "web", "9090:80")).isFalse();
        world.run("db", "publish", "5432:80");

        assertThat(ports()).hasSize(2).noneMatch(port -> port.contains("9090"));
        assertThat(world.problems()).containsExactly("store: the disk is full; free some space");
    }

    @Test
    void onlySharedVariablesAreStored() {
        world.run("db", "share-env", "SHARED");

        assertThat(world.store.intent().engine().containers())
                .flatExtracting(container -> container.environment().keySet())
                .containsExactly("SHARED");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whatALiveCommandMadeOutlastsADamagedStoreUntilTheOperatorDeletesThat(boolean readableAtFirst) {
        world.command(LiveCommand.Verb.PUBLISH, "web", "9090:80");
        world.store.damage();
        world.faults.fail(call -> !readableAtFirst && call.subsystem() == Subsystem.NFTABLES);
        world.start();
        world.faults.end();

        world.thread.advance(Duration.ofMinutes(1));
        assertThat(ports()).hasSize(2);
        assertThat(world.problems()).singleElement().asString().contains("damaged");

        world.store.deleteTheDamagedOne();
        world.thread.advance(Loop.FULL_PASS_EVERY);
        assertThat(ports()).hasSize(1);
    }

    @Test
    void anInheritedPortDoesNotPassToTheNextOwnerOfTheAddress() {
        world.command(LiveCommand.Verb.PUBLISH, "web", "9090:80");
        world.store.damage();
        world.start();

        world.docker.remove("web");
        world.run("stranger");

        assertThat(ports()).isEmpty();
    }

    private List<String> ports() {
        return world.held(Scope.HOST, Kind.PORT);
    }
}
