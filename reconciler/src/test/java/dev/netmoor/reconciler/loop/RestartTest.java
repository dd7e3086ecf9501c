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
    private final LoopFixture fixture = new LoopFixture();
    private Sandbox web;

    @BeforeEach
    void converge() {
        fixture.start();
        web = fixture.run("web");
        fixture.writePolicy("containers: [{match: {name: web}, publish: ['8080:80'], hosts: [api=10.9.0.4]}]");
        fixture.appliedChanges.clear();
    }

    @Test
    void withDockerAwayAndThePolicyBrokenItRepairsFromTheStore() {
        fixture.breakPolicy();
        fixture.start(FakeDocker.away());
        assertThat(fixture.appliedChanges).isEmpty();

        fixture.flush(Scope.HOST);
        fixture.flush(web);

        assertThat(ports()).hasSize(1);
        assertThat(fixture.held(web, Kind.HOSTS)).hasSize(1);
    }

    @Test
    void aContainerThatEndsWhileDockerIsAwayLosesItsPortsAtOnce() {
        fixture.start(FakeDocker.away());

        fixture.docker.stop("web");

        assertThat(ports()).isEmpty();
        assertThat(fixture.kernel.watched()).containsExactly(Scope.HOST);
    }

    @Test
    void afterARebootStoredProcessesAreNotEvenLookedFor() {
        int before = fixture.faults.calls().size();

        fixture.startIn("another boot", FakeDocker.away());

        assertThat(ports()).isEmpty();
        assertThat(fixture.faults.calls().stream().skip(before))
                .extracting(Faults.Call::scope)
                .containsOnly(Scope.HOST);
    }

    @Test
    void withNothingStoredAndDockerAwayNothingIsDeleted() {
        fixture.store.save(StoredInputs.NONE);

        fixture.start(FakeDocker.away());
        fixture.thread.advance(Duration.ofMinutes(2));

        assertThat(fixture.appliedChanges).isEmpty();
        assertThat(fixture.report().ready()).isFalse();
    }

    @Test
    void aStoredPolicyThatNoLongerParsesDeletesNothingAndYieldsToAGoodFile() {
        fixture.breakPolicy();
        fixture.store.save(
                fixture.store.intent().withPolicy(new PolicyText("policy.yaml", "version: 1\nunheard-of: true")));

        fixture.start();
        assertThat(fixture.appliedChanges).isEmpty();
        assertThat(fixture.problems()).anyMatch(problem -> problem.contains("cannot read the last good policy"));

        fixture.writePolicy("");
        fixture.assertConverged();
    }

    @Test
    void leftoversAreRemovedEvenIfTheirContainerCannotBeReadAtFirst() {
        fixture.stop();
        fixture.writePolicy("");
        fixture.faults.fail(call -> call.verb() == Verb.ENTER && call.scope().equals(web));
        fixture.start();
        assertThat(fixture.problems()).as("nothing was asked of that container").isEmpty();

        fixture.faults.end();
        fixture.thread.advance(Duration.ofSeconds(1));

        assertThat(fixture.kernel.contentsOf(web).ours()).isEmpty();
    }

    @Test
    void aFullDiskRefusesLiveCommandsAndHoldsUpNothingElse() {
        fixture.faults.fail(call -> call.verb() == Verb.SAVE);

        assertThat(fixture.command(LiveCommand.Verb.PUBLISH, "web", "9090:80")).isFalse();
        fixture.run("db", "publish", "5432:80");

        assertThat(ports()).hasSize(2).noneMatch(port -> port.contains("9090"));
        assertThat(fixture.problems()).containsExactly("store: the disk is full; free some space");
    }

    @Test
    void onlySharedVariablesAreStored() {
        fixture.run("db", "share-env", "SHARED");

        assertThat(fixture.store.intent().docker().containers())
                .flatExtracting(container -> container.environment().keySet())
                .containsExactly("SHARED");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void whatALiveCommandMadeOutlastsADamagedStoreUntilTheOperatorDeletesThat(boolean readableAtFirst) {
        fixture.command(LiveCommand.Verb.PUBLISH, "web", "9090:80");
        fixture.store.damage();
        fixture.faults.fail(call -> !readableAtFirst && call.subsystem() == Subsystem.NFTABLES);
        fixture.start();
        fixture.faults.end();

        fixture.thread.advance(Duration.ofMinutes(1));
        assertThat(ports()).hasSize(2);
        assertThat(fixture.problems()).singleElement().asString().contains("damaged");

        fixture.store.deleteTheDamagedOne();
        fixture.thread.advance(Loop.FULL_PASS_EVERY);
        assertThat(ports()).hasSize(1);
    }

    @Test
    void aRetainedPortDoesNotPassToTheNextOwnerOfTheAddress() {
        fixture.command(LiveCommand.Verb.PUBLISH, "web", "9090:80");
        fixture.store.damage();
        fixture.start();

        fixture.docker.remove("web");
        fixture.run("stranger");

        assertThat(ports()).isEmpty();
    }

    private List<String> ports() {
        return fixture.held(Scope.HOST, Kind.PORT);
    }
}
