package dev.netmoor.reconciler.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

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
    private static final Duration A_FEW_TURNS = Duration.ofSeconds(4);

    private static final ClusterRecord SELF = node("b", LinkedHost.IDENTITY);
    private static final ClusterRecord OWN_PRESENCE = new ClusterRecord.NodeAlive("b");
    private static final ClusterRecord OWN_BLOCK = block(1, "b");
    private static final ClusterRecord PEER = node("c", "another host");
    private static final ClusterRecord PEERS_PRESENCE = new ClusterRecord.NodeAlive("c");
    private static final ClusterRecord PEERS_BLOCK = block(2, "c");

    private final LinkedHost host = new LinkedHost();
    private final FakeEtcd etcd = host.etcd;

    @Test
    void aHostWithNoClusterNeverConnects() {
        host.want(SELF);
        host.advance(Duration.ofMinutes(1));

        assertThat(etcd.attempts).isEmpty();
        assertRefusesToRemove("c", "in touch with no etcd");
    }

    @Test
    void whatIsWantedIsWrittenAndWhatIsNoLongerWantedIsDeleted() {
        join();
        assertThat(etcd.keys().values())
                .containsExactlyInAnyOrder(SELF, OWN_PRESENCE, OWN_BLOCK, PEER, PEERS_PRESENCE, PEERS_BLOCK);

        host.want(SELF, block(3, "b"));

        assertThat(etcd.keys().values())
                .containsExactlyInAnyOrder(SELF, OWN_PRESENCE, block(3, "b"), PEER, PEERS_PRESENCE, PEERS_BLOCK);
        assertThat(host.view().facts()).isEqualTo(etcd.keys());
    }

    @Test
    void aQuietHostStaysAliveWithNoWriteAndNoNews() {
        join();
        int writes = etcd.writes;
        host.heard.clear();

        host.advance(Duration.ofHours(1));

        assertThat(etcd.keys()).containsValue(OWN_PRESENCE);
        assertThat(etcd.writes).isEqualTo(writes);
        assertThat(host.heard).isEmpty();
        assertThat(etcd.attempts).hasSize(1);
    }

    @Test
    void ownKeysThatSomeoneDeletesAreWrittenAgain() {
        join();

        List.of(OWN_PRESENCE, OWN_BLOCK, SELF).forEach(etcd::delete);

        assertThat(etcd.keys().values()).contains(OWN_PRESENCE, OWN_BLOCK, SELF);
    }

    @Test
    void aKeyThatAnotherHostTookUnseenIsNotOverwritten() {
        join();
        etcd.lag();
        etcd.put(block(3, "c"));

        host.want(SELF, OWN_BLOCK, block(3, "b"), block(4, "b"));

        assertThat(etcd.keys().values()).contains(block(3, "c"), block(4, "b"));
    }

    @Test
    void aHostWhoseNameIsTakenWritesNothingAndRemovesNobody() {
        etcd.put(node("b", "a rival"), OWN_BLOCK, PEER, new ClusterRecord.NodeDown("c", host.timeOfDay()));

        host.configure(SETTINGS);
        host.advance(GRACE.multipliedBy(2));

        assertThat(host.view().facts()).hasSize(4);
        assertThat(etcd.writes).isZero();
    }

    @Test
    void anEtcdThatFallsSilentIsUnknownAndNotEmptyAndIsTriedOnceASecond() {
        join();

        etcd.cutOff();
        host.advance(A_FEW_TURNS);
        assertThat(host.problems())
                .singleElement()
                .matches(Problem::isError)
                .asString()
                .contains("no answer");
        assertThat(host.view().current()).isFalse();
        assertThat(host.view().facts()).containsValue(PEERS_BLOCK);
        assertThat(etcd.openConnections()).isZero();

        etcd.attempts.clear();
        host.want(SELF);
        host.advance(Duration.ofSeconds(30));
        assertThat(etcd.attempts).hasSize(30);
    }

    @Test
    void whatChangedOnBothSidesOfAnOutageIsCaughtUpWith() {
        join();
        etcd.cutOff();
        host.advance(Etcd.LEASE.multipliedBy(2));
        assertThat(etcd.keys()).doesNotContainValue(OWN_PRESENCE);
        etcd.delete(PEERS_BLOCK);
        host.want(SELF, block(3, "b"));

        etcd.heal();
        host.advance(A_FEW_TURNS);

        assertThat(host.problems()).isEmpty();
        assertThat(host.view().facts().values())
                .containsExactlyInAnyOrder(SELF, OWN_PRESENCE, block(3, "b"), PEER, PEERS_PRESENCE);
    }

    @Test
    void aBrokenWatchLeadsToANewListAndThePresenceMovesToTheNewLease() {
        join();
        etcd.lag();
        etcd.put(block(3, "c"));

        etcd.breakWatches();
        host.advance(A_FEW_TURNS);
        assertThat(host.view().facts()).containsValue(block(3, "c"));

        // The watch still lags, so the link could not notice that the old lease has taken the key with it.
        host.advance(Etcd.LEASE.multipliedBy(2));
        assertThat(etcd.keys()).containsValue(OWN_PRESENCE);
        assertThat(etcd.openConnections()).isOne();
    }

    @Test
    void anUnexpectedFailureIsAProblemAndTheViewIsNoLongerCalledCurrent() {
        join();

        etcd.failWith(new IllegalStateException("a bug in the client"));
        host.advance(A_FEW_TURNS);
        assertThat(host.view().current()).isFalse();
        assertThat(host.problems()).singleElement().asString().contains("IllegalStateException", "report this bug");

        etcd.heal();
        host.advance(A_FEW_TURNS);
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
        assertThat(etcd.attempts.get(1).endpoints()).containsExactly("http://192.0.2.3:2379");
        host.configure(SETTINGS.replace("192.0.2.2", "192.0.2.3").replace("node: b", "node: d"));

        assertThat(etcd.attempts).hasSize(3);
        assertThat(etcd.openConnections()).isOne();
    }

    @Test
    void leavingTheClusterEndsThePresenceAndDeletesNothingElse() {
        join();

        host.leaveTheCluster();
        host.advance(Etcd.LEASE.plus(A_FEW_TURNS));

        assertThat(etcd.openConnections()).isZero();
        assertThat(host.view().current()).isFalse();
        assertThat(etcd.keys()).containsValues(SELF, OWN_BLOCK).doesNotContainValue(OWN_PRESENCE);
    }

    @Test
    void aSilentHostKeepsItsKeysForTheGraceAndNoLonger() {
        join();

        etcd.delete(PEERS_PRESENCE);
        assertThat(etcd.keys()).containsValue(new ClusterRecord.NodeDown("c", host.timeOfDay()));
        host.advance(GRACE);
        assertThat(etcd.keys()).containsValue(PEERS_BLOCK);
        host.advance(Duration.ofSeconds(1));

        assertThat(etcd.keys().values()).containsExactlyInAnyOrder(SELF, OWN_PRESENCE, OWN_BLOCK);
    }

    @Test
    void aHostThatReturnsUnseenAtTheLastMomentLosesNothing() {
        join();
        etcd.delete(PEERS_PRESENCE);
        host.advance(GRACE);

        etcd.lag();
        etcd.put(PEERS_PRESENCE);
        host.advance(A_FEW_TURNS);

        assertThat(etcd.keys()).containsValues(PEER, PEERS_BLOCK);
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
        etcd.delete(PEERS_PRESENCE);
        etcd.cutOff();
        host.advance(GRACE.multipliedBy(2));

        etcd.heal();
        host.advance(Duration.ofMinutes(1));
        assertThat(etcd.keys()).containsValue(PEERS_BLOCK);
        host.advance(A_FEW_TURNS);

        assertThat(etcd.keys()).doesNotContainValue(PEERS_BLOCK);
    }

    @Test
    void aCommandRemovesASilentHostAndNoOther() {
        join();
        assertRefusesToRemove("c", "the node c is alive");
        assertRefusesToRemove("x", "there is no node");
        assertThat(etcd.keys()).hasSize(6);

        etcd.delete(PEERS_PRESENCE);
        host.link.remove("c").block();

        assertThat(etcd.keys().values()).containsExactlyInAnyOrder(SELF, OWN_PRESENCE, OWN_BLOCK);
    }

    @Test
    void aCommandRemovesNoHostThatHasHadNoTimeToReturnFromASharedOutage() {
        returnFromASharedOutage();

        assertRefusesToRemove("c", "the node c is alive");

        assertThat(etcd.keys()).containsValues(PEER, PEERS_BLOCK);
    }

    @Test
    void aCommandThatEtcdDoesNotAnswerSaysSo() {
        join();
        etcd.delete(PEERS_PRESENCE);

        etcd.cutOff();

        assertRefusesToRemove("c", "no answer");
    }

    @Test
    void aClosedLinkWritesNothingAndDeletesNothing() {
        join();

        host.link.close();
        etcd.delete(OWN_BLOCK);

        assertThat(etcd.keys().values())
                .containsExactlyInAnyOrder(SELF, OWN_PRESENCE, PEER, PEERS_PRESENCE, PEERS_BLOCK);
    }

    private void join() {
        etcd.put(PEER, PEERS_PRESENCE, PEERS_BLOCK);
        host.configure(SETTINGS);
        host.want(SELF, OWN_BLOCK);
        host.advance(Etcd.LEASE.plus(A_FEW_TURNS));
    }

    /** Every lease has run out, and this host is the first to be back. */
    private void returnFromASharedOutage() {
        join();
        etcd.cutOff();
        etcd.delete(PEERS_PRESENCE);
        host.advance(Duration.ofMinutes(1));
        etcd.heal();
        host.advance(A_FEW_TURNS);
    }

    private void assertRefusesToRemove(String node, String reason) {
        assertThatThrownBy(() -> host.link.remove(node).block())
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
