package dev.netmoor.reconciler.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.policies.commands.LiveCommand;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The work that must not delay an event: the walks of conntrack, and the full pass. */
class SlowWorkTest {
    private final LoopFixture fixture = new LoopFixture();
    private final Deque<Runnable> walks = new ArrayDeque<>();

    @BeforeEach
    void start() {
        fixture.conntrack = walks::add;
        fixture.start();
        fixture.run("web", "publish", "8080:80");
        runWalks();
    }

    @Test
    void aLateWalkSparesTheConnectionsOfAPortThatWasPublishedMeanwhile() {
        var removal = execute(LiveCommand.Verb.UNPUBLISH, "8080:80");
        var addition = execute(LiveCommand.Verb.PUBLISH, "8081:80");
        fixture.kernel.flows.addAll(List.of(forwardedFrom(8080), forwardedFrom(8081)));
        assertThat(removal).as("a command that ends connections").isNotDone();

        runWalks();

        assertThat(fixture.kernel.flows).containsExactly(forwardedFrom(8081));
        assertThat(List.of(removal, addition)).allMatch(CompletableFuture::isDone);
    }

    @Test
    void aNewTcpPortWaitsForNoWalkButANewUdpPortDoes() {
        assertThat(execute(LiveCommand.Verb.PUBLISH, "8081:80")).isDone();
        assertThat(execute(LiveCommand.Verb.PUBLISH, "53:53/udp")).isNotDone();
        long before = fixture.faults.count(Faults.Verb.END_FLOWS, Scope.HOST);
        runWalks();
        assertThat(fixture.faults.count(Faults.Verb.END_FLOWS, Scope.HOST))
                .as("shared by both")
                .isEqualTo(before + 1);
    }

    @Test
    void aFailedWalkIsReportedAndRetriedAfterAPause() {
        fixture.faults.fail(call -> call.verb() == Faults.Verb.END_FLOWS);
        var removal = execute(LiveCommand.Verb.UNPUBLISH, "8080:80");
        runWalks();
        assertThat(removal).isDone();
        assertThat(fixture.problems()).singleElement().asString().contains("conntrack", "an injected fault");

        fixture.faults.end();
        assertThat(walks).isEmpty();
        fixture.thread.advance(Duration.ofMillis(100));
        runWalks();

        fixture.assertConverged();
    }

    @Test
    void aContainerThatStartsDuringTheFullPassIsServedBeforeThatEnds() {
        var others = IntStream.range(0, 40)
                .mapToObj(number -> fixture.run("app" + number, "hosts", "api=10.9.0.4"))
                .toList();
        var order = new ArrayList<Scope>();
        var newcomer = new ArrayList<Sandbox>();
        fixture.faults.fail(call -> {
            if (call.verb() == Faults.Verb.ENTER) {
                order.add(call.scope());
                if (others.contains(call.scope()) && newcomer.isEmpty()) {
                    newcomer.add(fixture.run("new", "hosts", "api=10.9.0.4"));
                }
            }
            return false;
        });

        fixture.thread.advance(Loop.FULL_PASS_EVERY);

        assertThat(order).containsAll(others).contains(Scope.HOST);
        assertThat(order.indexOf(newcomer.get(0))).isBetween(1, 20);
    }

    @Test
    void theLoopReadsAllRulesOnlyIfTheAuditFindsADifferenceThatNoPassExplains() {
        var audits = new ArrayDeque<Runnable>();
        fixture.audits = audits::add;
        fixture.kernel.readingsOfHost.clear();

        fixture.thread.advance(Loop.FULL_PASS_EVERY);
        assertThat(execute(LiveCommand.Verb.PUBLISH, "8081:80")).isDone();
        audits.remove().run();
        assertThat(fixture.kernel.readingsOfHost).noneMatch(read -> read.whole().contains(Subsystem.NFTABLES));

        fixture.thread.advance(Loop.FULL_PASS_EVERY);
        fixture.kernel.tamper(Scope.HOST, ours -> ours.keySet().removeIf(key -> key.kind() == Kind.PORT));
        audits.remove().run();
        runWalks();
        assertThat(fixture.kernel.contentsOf(Scope.HOST).ours())
                .filteredOn(PortForward.class::isInstance)
                .hasSize(2);
    }

    private CompletableFuture<List<Problem>> execute(LiveCommand.Verb verb, String item) {
        return fixture.loop.execute(new LiveCommand(verb, "web", List.of(item))).toFuture();
    }

    private void runWalks() {
        while (!walks.isEmpty()) {
            walks.poll().run();
        }
    }

    private static Flow forwardedFrom(int port) {
        var client = new Flow.End(IpAddress.parse("192.0.2.2"), 40000);
        return new Flow(
                Protocol.TCP,
                client,
                new Flow.End(IpAddress.parse("192.0.2.1"), port),
                new Flow.End(IpAddress.parse("172.17.0.2"), 80),
                client.address(),
                true,
                true);
    }
}
