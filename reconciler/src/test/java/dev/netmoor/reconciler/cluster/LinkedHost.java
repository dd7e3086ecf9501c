package dev.netmoor.reconciler.cluster;

import dev.netmoor.model.Problem;
import dev.netmoor.model.cluster.Cluster;
import dev.netmoor.model.cluster.Fact;
import dev.netmoor.model.inventory.Engine;
import dev.netmoor.model.inventory.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Registry;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.settings.Policy;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.parse.PolicyParser;
import dev.netmoor.reconciler.loop.Loop;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import reactor.test.scheduler.VirtualTimeScheduler;

/** A real link in virtual time, and the part of the loop that it talks to: each piece of news leads to a pass. */
final class LinkedHost {
    static final String IDENTITY = "this host";

    private final VirtualTimeScheduler thread = VirtualTimeScheduler.create();

    final FakeEtcd etcd = new FakeEtcd(Loop.clockOf(thread));
    final ClusterLink link = new ClusterLink(etcd, thread, this::timeOfDay);
    final List<ClusterNews> heard = new ArrayList<>();

    private Policy policy = Policy.EMPTY;
    private List<Fact> wanted = List.of();
    private Cluster view = Cluster.NONE.knownBy(IDENTITY, "");

    LinkedHost() {
        link.start(this::hear);
    }

    /** Takes the settings of the section cluster. */
    void configure(String settings) {
        policy = PolicyParser.parse(new PolicyText("policy.yaml", "version: 1\ncluster: {" + settings + "}"));
        pass();
    }

    void leaveTheCluster() {
        policy = Policy.EMPTY;
        pass();
    }

    void want(Fact... facts) {
        wanted = List.of(facts);
        pass();
    }

    void advance(Duration duration) {
        for (int second = 0; second < duration.toSeconds(); second++) {
            thread.advanceTimeBy(Duration.ofSeconds(1));
            etcd.expireLeases();
        }
    }

    Instant timeOfDay() {
        return Instant.parse("2026-01-01T00:00:00Z")
                .plusMillis(Loop.clockOf(thread).millis());
    }

    /** What the policies would go by. */
    Cluster view() {
        return view;
    }

    List<Problem> problems() {
        return heard.get(heard.size() - 1).problems();
    }

    private void hear(ClusterNews news) {
        heard.add(news);
        view = view.with(news.facts() != null, Objects.requireNonNullElse(news.facts(), view.facts()));
        pass();
    }

    private void pass() {
        link.follow(
                new Inventory(Engine.EMPTY, HostFacts.NONE, policy, List.of(), List.of(), Registry.EMPTY, view),
                new Desired(
                        Engine.EMPTY,
                        Map.of(),
                        Map.of(),
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of(),
                        wanted,
                        List.of(),
                        List.of()));
    }
}
