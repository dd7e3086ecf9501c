package dev.netmoor.reconciler.loop;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.resource.links.HostsBlock;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.reconciler.loop.Faults.Outcome;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;

/** Performs every kind of event that a daemon can face, in an order that a seed determines. */
final class RandomOperations {
    private static final List<String> NAMES = List.of("web", "db", "cache", "vpn");
    private static final List<Map<String, String>> LABELS = List.of(
            LoopFixture.labels(),
            LoopFixture.labels("publish", "8080:80"),
            LoopFixture.labels("publish", "127.0.0.1:8081:80, 53/udp", "share-env", "SHARED"),
            LoopFixture.labels("links", "db:database, cache", "hosts", "api=10.9.0.4"),
            LoopFixture.labels("links", "web", "publish", "7000-7009:7000-7009"),
            LoopFixture.labels("routes", "10.8.0.0/24 via vpn, blackhole 10.66.0.0/16"),
            LoopFixture.labels("neighbors", "172.17.0.200=02:00:00:00:00:01"),
            LoopFixture.labels("routes", "10.99.0.0/16 via 172.17.0.9", "neighbors", "172.17.0.250=02:00:00:00:00:02"),
            LoopFixture.labels("service", "web", "localhost", "db:80"),
            LoopFixture.labels("service", "web", "dns", "on"),
            LoopFixture.labels("allow", "80 from db", "publish", "8082:80"),
            LoopFixture.labels("deny", "any to @private, 22 from @internet", "egress", "443 to any"),
            LoopFixture.labels("firewall", "audit", "allow", "none"),
            LoopFixture.labels("publish", "nonsense"));
    private static final List<String> POLICIES = List.of(
            "",
            "services: {web: {vip: 10.96.0.10, ports: 80, publish: '8090:80'}}",
            "host: {routes: [10.30.0.0/16 via 172.17.0.77]}",
            "host: {firewall: {inbound: closed, outbound: closed}}",
            "containers: [{match: {name: '*'}, hosts: [fixed=10.1.1.1]}]",
            "containers: [{match: {name: db}, publish: ['5432:80'], routes: [blackhole 10.67.0.0/16]}]");
    private static final Resource UNDESIRED = Route.dropRoute(Route.Type.PROHIBIT, Cidr.parse("10.77.0.0/16"));

    private final LoopFixture fixture;
    private final Random random;
    private final Set<String> acknowledged = new HashSet<>();

    RandomOperations(LoopFixture fixture, long seed) {
        this.fixture = fixture;
        this.random = new Random(seed);
    }

    void run(int turns) {
        fixture.faults.follow(call -> random.nextInt(40) == 0
                ? oneOf(List.of(Outcome.FAILS, Outcome.FAILS, Outcome.HALF_WORKS, Outcome.HALF_WORKS, Outcome.CRASHES))
                : Outcome.WORKS);
        for (int transaction = 0; transaction < turns; transaction++) {
            step();
            while (fixture.faults.takeCrash()) {
                fixture.stop();
                changeAContainer();
                fixture.start(random.nextBoolean() ? fixture.docker.list() : FakeDocker.away());
            }
        }
        fixture.faults.end();
        fixture.writePolicy(oneOf(POLICIES));
    }

    /** Returns the containers that should have a live link, judging only by the acknowledged commands. */
    Set<String> acknowledged() {
        return acknowledged;
    }

    private void step() {
        switch (random.nextInt(12)) {
            case 0, 1, 2 -> changeAContainer();
            case 3, 4, 5 -> deliverEvents();
            case 6, 7 -> drift();
            case 8 -> fixture.writePolicy(oneOf(POLICIES));
            case 9 -> command(oneOf(NAMES));
            case 10 ->
                oneOf(List.<Runnable>of(fixture::breakPolicy, () -> fixture.loop.onUpdate(FakeDocker.away())))
                        .run();
            default -> fixture.thread.advance(Duration.ofMillis(random.nextInt(3000)));
        }
    }

    private void changeAContainer() {
        switch (random.nextInt(6)) {
            case 0 -> fixture.docker.stop(oneOf(NAMES));
            case 1 -> fixture.docker.remove(oneOf(NAMES));
            default -> fixture.docker.run(oneOf(NAMES), oneOf(LABELS));
        }
    }

    /** Delivers some of the events in random order, each once, twice or not at all. */
    private void deliverEvents() {
        List<String> events = fixture.docker.events();
        Collections.shuffle(events, random);
        while (!events.isEmpty() && random.nextInt(4) > 0) {
            String id = events.remove(0);
            for (int times = random.nextInt(3); times > 0; times--) {
                fixture.loop.onUpdate(fixture.docker.inspect(id));
            }
        }
    }

    private void drift() {
        Scope scope = oneOf(fixture.kernel.scopes());
        if (fixture.kernel.watched().contains(scope)) {
            fixture.kernel.tamper(scope, ours -> {
                switch (random.nextInt(3)) {
                    case 0 -> ours.values().removeIf(resource -> random.nextBoolean());
                    case 1 -> ours.put(ResourceKey.of(UNDESIRED), UNDESIRED);
                    default ->
                        Stream.of(
                                        new HostsBlock(List.of(), false),
                                        new EnvFile(Map.of(), false),
                                        new Ruleset(Ruleset.Table.INET, false))
                                .forEach(altered -> ours.replace(ResourceKey.of(altered), altered));
                }
            });
            if (random.nextInt(4) > 0) {
                fixture.kernel.report(scope);
            }
        }
    }

    private void command(String name) {
        if (acknowledged.contains(name)) {
            if (fixture.command(LiveCommand.Verb.UNLINK, name, "live")) {
                acknowledged.remove(name);
            }
        } else if (fixture.command(LiveCommand.Verb.LINK, name, "db:live")) {
            acknowledged.add(name);
        }
    }

    private <T> T oneOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
