package dev.netmoor.reconciler.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.cluster.ClusterFindings;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.store.etcd.Etcd;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class EtcdSyncerTest {
    private static final String SETTINGS = "etcd: ['http://192.0.2.2:2379'], node: b, grace: 10m";
    private static final Duration GRACE = Duration.ofMinutes(10);
    private static final Duration A_FEW_TICKS = Duration.ofSeconds(4);

    private static final ClusterRecord SELF = node("b", EtcdSyncerFixture.IDENTITY);
    private static final ClusterRecord OWN_ALIVE_KEY = new ClusterRecord.NodeAlive("b");
    private static final ClusterRecord OWN_BLOCK = block(1, "b");
    private static final ClusterRecord PEER = node("c", "another host");
    private static final ClusterRecord PEER_ALIVE_KEY = new ClusterRecord.NodeAlive("c");
    private static final ClusterRecord PEER_BLOCK = block(2, "c");

    private final EtcdSyncerFixture host = new EtcdSyncerFixture();
    private final FakeEtcd etcd = host.etcd;

    @Test
    void aHostWithNoClusterNeverConnects() {
        host.setDesired(SELF);
        host.advance(Duration.ofMinutes(1));

        assertThat(etcd.attempts).isEmpty();
        assertRefusesToRemove("c", "not connected to etcd");
    }

    @Test
    void desiredKeysAreWrittenAndObsoleteKeysAreDeleted() {
        join();
        assertThat(etcd.keys().values())
                .containsExactlyInAnyOrder(SELF, OWN_ALIVE_KEY, OWN_BLOCK, PEER, PEER_ALIVE_KEY, PEER_BLOCK);

        host.setDesired(SELF, block(3, "b"));

        assertThat(etcd.keys().values())
                .containsExactlyInAnyOrder(SELF, OWN_ALIVE_KEY, block(3, "b"), PEER, PEER_ALIVE_KEY, PEER_BLOCK);
        assertThat(host.view().records()).isEqualTo(etcd.keys());
    }

    @Test
    void anIdleHostStaysAliveWithoutWritesOrUpdates() {
        join();
        int writes = etcd.writes;
        host.updates.clear();

        host.advance(Duration.ofHours(1));

        assertThat(etcd.keys()).containsValue(OWN_ALIVE_KEY);
        assertThat(etcd.writes).isEqualTo(writes);
        assertThat(host.updates).isEmpty();
        assertThat(etcd.attempts).hasSize(1);
    }

    @Test
    void ownKeysThatSomeoneDeletesAreWrittenAgain() {
        join();

        List.of(OWN_ALIVE_KEY, OWN_BLOCK, SELF).forEach(etcd::delete);

        assertThat(etcd.keys().values()).contains(OWN_ALIVE_KEY, OWN_BLOCK, SELF);
    }

    @Test
    void aKeyThatAnotherHostTookUnseenIsNotOverwritten() {
        join();
        etcd.lag();
        etcd.put(block(3, "c"));

        host.setDesired(SELF, OWN_BLOCK, block(3, "b"), block(4, "b"));

        assertThat(etcd.keys().values()).contains(block(3, "c"), block(4, "b"));
    }

    @Test
    void aHostWhoseNameIsTakenWritesNothingAndRemovesNobody() {
        etcd.put(node("b", "a rival"), OWN_BLOCK, PEER, new ClusterRecord.NodeDown("c", host.timeOfDay()));

        host.configure(SETTINGS);
        host.advance(GRACE.multipliedBy(2));

        assertThat(host.view().records()).hasSize(4);
        assertThat(etcd.writes).isZero();
    }

    @Test
    void anUnreachableEtcdIsUnknownNotEmptyAndIsRetriedOnceASecond() {
        join();

        etcd.cutOff();
        host.advance(A_FEW_TICKS);
        assertThat(host.problems())
                .singleElement()
                .matches(Problem::isError)
                .asString()
                .contains("no answer");
        assertThat(host.view().current()).isFalse();
        assertThat(host.view().records()).containsValue(PEER_BLOCK);
        assertThat(etcd.openConnections()).isZero();

        etcd.attempts.clear();
        host.setDesired(SELF);
        host.advance(Duration.ofSeconds(30));
        assertThat(etcd.attempts).hasSize(30);
    }

    @Test
    void whatChangedOnBothSidesOfAnOutageIsCaughtUpWith() {
        join();
        etcd.cutOff();
        host.advance(Etcd.LEASE.multipliedBy(2));
        assertThat(etcd.keys()).doesNotContainValue(OWN_ALIVE_KEY);
        etcd.delete(PEER_BLOCK);
        host.setDesired(SELF, block(3, "b"));

        etcd.heal();
        host.advance(A_FEW_TICKS);

        assertThat(host.problems()).isEmpty();
        assertThat(host.view().records().values())
                .containsExactlyInAnyOrder(SELF, OWN_ALIVE_KEY, block(3, "b"), PEER, PEER_ALIVE_KEY);
    }

    @Test
    void aBrokenWatchCausesARelistAndKeepsTheAliveKey() {
        join();
        etcd.lag();
        etcd.put(block(3, "c"));

        etcd.breakWatches();
        host.advance(A_FEW_TICKS);
        assertThat(host.view().records()).containsValue(block(3, "c"));

        // The watch still lags, so the syncer could not notice that the key had expired.
        host.advance(Etcd.LEASE.multipliedBy(2));
        assertThat(etcd.keys()).containsValue(OWN_ALIVE_KEY);
        assertThat(etcd.openConnections()).isOne();
    }

    @Test
    void anUnexpectedFailureIsAProblemAndTheViewIsNoLongerCalledCurrent() {
        join();

        etcd.failWith(new IllegalStateException("a bug in the client"));
        host.advance(A_FEW_TICKS);
        assertThat(host.view().current()).isFalse();
        assertThat(host.problems()).singleElement().asString().contains("IllegalStateException", "report this bug");

        etcd.heal();
        host.advance(A_FEW_TICKS);
        assertThat(host.view().current()).isTrue();
        assertThat(host.problems()).isEmpty();
    }

    @Test
    void aKeyThatCannotBeReadIsANoticeAndStopsNothing() {
        etcd.unreadableKey = "/netmoor/v1/odd";

        join();

        assertThat(host.problems()).singleElement().asString().contains("/netmoor/v1/odd");
        assertThat(host.problems()).map(Problem::severity).containsExactly(Problem.Severity.NOTICE);
        assertThat(etcd.keys()).containsValue(OWN_BLOCK);
    }

    @Test
    void onlyAnotherEtcdOrAnotherNameNeedsAnotherConnection() {
        join();

        host.configure(SETTINGS.replace("10m", "20m"));
        assertThat(etcd.attempts).hasSize(1);
        host.configure(SETTINGS.replace("192.0.2.2", "192.0.2.3"));
        assertThat(etcd.attempts.get(1)).isEqualTo("http://192.0.2.3:2379");
        host.configure(SETTINGS.replace("192.0.2.2", "192.0.2.3").replace("node: b", "node: d"));

        assertThat(etcd.attempts).hasSize(3);
        assertThat(etcd.openConnections()).isOne();
    }

    @Test
    void leavingTheClusterDeletesOnlyTheAliveKey() {
        join();

        host.leaveTheCluster();
        host.advance(Etcd.LEASE.plus(A_FEW_TICKS));

        assertThat(etcd.openConnections()).isZero();
        assertThat(host.view().current()).isFalse();
        assertThat(etcd.keys()).containsValues(SELF, OWN_BLOCK).doesNotContainValue(OWN_ALIVE_KEY);
    }

    @Test
    void aSilentHostKeepsItsKeysForTheGraceAndNoLonger() {
        join();

        silenceThePeer();
        assertThat(etcd.keys()).containsValue(new ClusterRecord.NodeDown("c", host.timeOfDay()));
        host.advance(GRACE);
        assertThat(etcd.keys()).containsValue(PEER_BLOCK);
        host.advance(Duration.ofSeconds(1));

        assertThat(etcd.keys().values()).containsExactlyInAnyOrder(SELF, OWN_ALIVE_KEY, OWN_BLOCK);
    }

    @Test
    void aHostThatReturnsUnseenAtTheLastMomentLosesNothing() {
        join();
        silenceThePeer();
        host.advance(GRACE);

        etcd.lag();
        etcd.put(PEER_ALIVE_KEY);
        host.advance(A_FEW_TICKS);

        assertThat(etcd.keys()).containsValues(PEER, PEER_BLOCK);
    }

    @Test
    void afterAnOutageThatAllSharedTheOthersHaveALeaseToShowThatTheyAreAlive() {
        returnFromASharedOutage();
        assertThat(host.view().isAlive("c")).isTrue();
        assertThat(etcd.keys()).doesNotContainKey("away/c");

        host.advance(Etcd.LEASE);

        assertThat(host.view().isAlive("c")).isFalse();
        assertThat(etcd.keys()).containsKey("away/c");
    }

    @Test
    void aGraceThatRanOutDuringAnOutageCountsOnlyAMinuteAfterIt() {
        join();
        silenceThePeer();
        etcd.cutOff();
        host.advance(GRACE.multipliedBy(2));

        etcd.heal();
        host.advance(Duration.ofMinutes(1));
        assertThat(etcd.keys()).containsValue(PEER_BLOCK);
        host.advance(A_FEW_TICKS);

        assertThat(etcd.keys()).doesNotContainValue(PEER_BLOCK);
    }

    @Test
    void aCommandRemovesASilentHostAndNoOther() {
        join();
        assertRefusesToRemove("c", "the node c is alive");
        assertRefusesToRemove("x", "there is no node");
        assertThat(etcd.keys()).hasSize(6);

        silenceThePeer();
        host.syncer.remove("c").block();

        assertThat(etcd.keys().values()).containsExactlyInAnyOrder(SELF, OWN_ALIVE_KEY, OWN_BLOCK);
    }

    @Test
    void aCommandRemovesNoHostThatHasHadNoTimeToReturnFromASharedOutage() {
        returnFromASharedOutage();

        assertRefusesToRemove("c", "the node c is alive");

        assertThat(etcd.keys()).containsValues(PEER, PEER_BLOCK);
    }

    @Test
    void aCommandThatEtcdDoesNotAnswerSaysSo() {
        join();
        silenceThePeer();

        etcd.cutOff();

        assertRefusesToRemove("c", "no answer");
    }

    @Test
    void aClosedSyncerWritesNothingAndDeletesNothing() {
        join();

        host.syncer.close();
        etcd.delete(OWN_BLOCK);

        assertThat(etcd.keys().values())
                .containsExactlyInAnyOrder(SELF, OWN_ALIVE_KEY, PEER, PEER_ALIVE_KEY, PEER_BLOCK);
    }

    @Test
    void aFailedEndpointIsLeftForTheNextWithTheSameLeaseAndNoProblem() {
        join();
        host.configure(SETTINGS.replace("2379'", "2379', 'http://192.0.2.3:2379'"));
        host.updates.clear();

        etcd.deadEndpoints.add("http://192.0.2.2:2379");
        host.advance(Etcd.LEASE.multipliedBy(3));

        assertThat(etcd.attempts).containsExactly("http://192.0.2.2:2379", "http://192.0.2.3:2379");
        assertThat(etcd.leasesGranted()).isOne();
        assertThat(host.updates).isEmpty();
        assertThat(host.syncer.liveness().standing()).isEqualTo(ClusterFindings.Standing.SAFE);
    }

    @Test
    void aHostKnowsThatItIsCutOffBeforeItsAliveKeyExpires() {
        join();
        etcd.cutOff();
        while (host.syncer.liveness().standing() == ClusterFindings.Standing.SAFE) {
            assertThat(etcd.keys()).containsValue(OWN_ALIVE_KEY);
            host.advance(Duration.ofSeconds(1));
        }
        host.advance(Duration.ofSeconds(2));
        assertThat(etcd.keys()).containsValue(OWN_ALIVE_KEY);

        etcd.heal();
        host.advance(A_FEW_TICKS);
        assertThat(host.syncer.liveness().standing()).isEqualTo(ClusterFindings.Standing.SAFE);
    }

    @Test
    void anAliveKeyThatIsWrittenAgainAtOnceWasNeverMissed() {
        join();
        host.updates.clear();

        etcd.delete(PEER_ALIVE_KEY);
        host.advance(Duration.ofSeconds(1));
        etcd.put(PEER_ALIVE_KEY);
        host.advance(A_FEW_TICKS);

        assertThat(host.updates).isEmpty();
    }

    private void silenceThePeer() {
        etcd.delete(PEER_ALIVE_KEY);
        host.advance(AliveKeys.HOLD_DOWN);
    }

    private void join() {
        etcd.put(PEER, PEER_ALIVE_KEY, PEER_BLOCK);
        host.configure(SETTINGS);
        host.setDesired(SELF, OWN_BLOCK);
        host.advance(Etcd.LEASE.plus(A_FEW_TICKS));
    }

    /** Every lease has expired, and this host is the first to reconnect. */
    private void returnFromASharedOutage() {
        join();
        etcd.cutOff();
        etcd.delete(PEER_ALIVE_KEY);
        host.advance(Duration.ofMinutes(1));
        etcd.heal();
        host.advance(A_FEW_TICKS);
    }

    private void assertRefusesToRemove(String node, String reason) {
        assertThatThrownBy(() -> host.syncer.remove(node).block())
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(reason);
    }

    private static ClusterRecord node(String name, String identity) {
        return new ClusterRecord.Node(name, identity, List.of(IpAddress.parse("192.0.2.11")), "");
    }

    private static ClusterRecord block(int number, String node) {
        return new ClusterRecord.Block("mesh", Cidr.parse("10.42." + number + ".0/24"), node);
    }
}
