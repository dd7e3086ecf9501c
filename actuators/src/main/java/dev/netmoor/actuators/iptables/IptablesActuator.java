package dev.netmoor.actuators.iptables;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.nftables.Nftables;
import dev.netmoor.actuators.nftables.Notification;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.tables.Chain;
import dev.netmoor.model.resource.tables.IptablesAccept;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Manages netmoor's accept rule in iptables. If both back ends have a chain, both get the rule, because a packet must
 * pass both.
 */
public final class IptablesActuator implements Actuator {
    private static final Logger LOG = LoggerFactory.getLogger(IptablesActuator.class);
    private static final String ISOLATION_ENTRY = "DOCKER-ISOLATION-STAGE-1";
    private static final Duration POLL_PERIOD = Duration.ofSeconds(2);
    private static final List<Chain> CHAINS = Arrays.stream(Family.values())
            .flatMap(family -> Arrays.stream(Chain.Name.values()).map(name -> new Chain(family, name)))
            .toList();

    /** The facts about the host's iptables that the policies need. */
    public record Facts(List<Chain> chains, List<DockerRule> dockerRules) {}

    private record Polled(RuleState state, List<DockerRule> dockerRules) {
        static Polled of(Chain chain, List<ChainRule> rules) {
            return new Polled(IptablesActuator.stateOf(chain, rules), DockerJumps.in(chain, rules));
        }
    }

    private final Backend nft;
    private final ScheduledExecutorService poller =
            Executors.newSingleThreadScheduledExecutor(new ThreadFactoryBuilder()
                    .setDaemon(true)
                    .setNameFormat("netmoor-iptables")
                    .build());

    /** The legacy chains as last polled or written. Locking the map keeps a poll from seeing half of a write. */
    private final Map<Chain, Polled> polled = new HashMap<>();

    private @Nullable Future<?> polling;
    private volatile boolean dockerUsesNft;

    public IptablesActuator(Nftables nftables) {
        nft = new NftBackend(nftables);
    }

    /** Returns whether the notification may change the result of {@link #observe} or {@link #readFacts}. */
    public static boolean isAffectedBy(Notification notification) {
        return CHAINS.stream().anyMatch(chain -> NftBackend.affects(chain, notification));
    }

    /** Polls iptables-legacy on a background thread and reports changes, because it sends no notifications. */
    public void pollLegacy(Runnable report) {
        backends();
        poll(() -> {});
        long period = POLL_PERIOD.toMillis();
        polling = poller.scheduleWithFixedDelay(() -> poll(report), period, period, TimeUnit.MILLISECONDS);
    }

    private void poll(Runnable report) {
        if (dockerUsesNft) {
            return;
        }
        synchronized (polled) {
            try {
                Backend legacy = new LegacyBackend();
                Map<Chain, Polled> now = CHAINS.stream()
                        .filter(legacy::has)
                        .collect(Collectors.toMap(chain -> chain, chain -> Polled.of(chain, legacy.read(chain))));
                if (!now.equals(polled)) {
                    polled.clear();
                    polled.putAll(now);
                    report.run();
                }
            } catch (ActuatorException unreadable) {
                LOG.debug("cannot poll iptables-legacy; the next pass will say why", unreadable);
            }
        }
    }

    /**
     * An unreadable chain counts as complete. Adding the accept rule then reports the error, and netmoor installs no
     * fallback for Docker's rules.
     */
    public Facts readFacts() {
        Set<Chain> chains = new LinkedHashSet<>();
        Set<DockerRule> dockerRules = new LinkedHashSet<>();
        Set<Family> filtered = EnumSet.noneOf(Family.class);
        for (Backend backend : backends()) {
            for (Chain chain : CHAINS) {
                try {
                    if (backend.has(chain)
                            && (chain.name() != Chain.Name.DOCKER_ISOLATION
                                    || isolatesFirst(backend, chain.family()))) {
                        chains.add(chain);
                        dockerRules.addAll(
                                DockerJumps.mayBeIn(chain) ? DockerJumps.in(chain, backend.read(chain)) : List.of());
                        if (dropsDirectRouting(backend, chain)) {
                            filtered.add(chain.family());
                        }
                    }
                } catch (ActuatorException unreadable) {
                    chains.add(chain);
                    DockerRule.usualIn(chain.family()).forEach(dockerRules::add);
                    filtered.add(chain.family());
                }
            }
        }
        dockerRules.stream()
                .filter(rule -> rule.part() == DockerRule.Part.ISOLATION && !filtered.contains(rule.family()))
                .toList()
                .forEach(
                        rule -> dockerRules.add(new DockerRule(rule.family(), DockerRule.Part.OPEN_TO_DIRECT_ROUTING)));
        return new Facts(List.copyOf(chains), List.copyOf(dockerRules));
    }

    private static boolean dropsDirectRouting(Backend backend, Chain chain) {
        return chain.name() == Chain.Name.RAW_PREROUTING
                && backend.read(chain).stream().anyMatch(entry -> entry.role() == ChainRule.Role.DEVICE_FILTER);
    }

    private static boolean isolatesFirst(Backend backend, Family family) {
        return backend.read(new Chain(family, Chain.Name.FORWARD)).stream()
                .map(ChainRule::jump)
                .takeWhile(target -> !target.equals(Chain.Name.DOCKER_USER.chain()))
                .anyMatch(ISOLATION_ENTRY::equals);
    }

    /** Every rule in Docker's isolation chain drops packets, so netmoor's rule must come first there. */
    private static RuleState stateOf(Chain chain, List<ChainRule> rules) {
        RuleState state = RuleState.in(rules);
        boolean overtaken = state == RuleState.INTACT
                && chain.name() == Chain.Name.DOCKER_ISOLATION
                && !rules.get(0).isOurs();
        return overtaken ? RuleState.ALTERED : state;
    }

    @Override
    public Observed observe() {
        List<Backend> backends = backends();
        List<IptablesAccept> acceptRules = new ArrayList<>();
        for (Chain chain : CHAINS) {
            if (chain.name() == Chain.Name.NAT_PREROUTING) {
                continue; // netmoor reads this chain but never adds a rule to it.
            }
            List<RuleState> states = backends.stream()
                    .filter(backend -> backend.has(chain))
                    .map(backend -> stateOf(chain, backend.read(chain)))
                    .toList();
            if (!states.stream().allMatch(RuleState.ABSENT::equals)) {
                acceptRules.add(new IptablesAccept(chain, states.stream().allMatch(RuleState.INTACT::equals)));
            }
        }
        return new Observed(acceptRules, List.of());
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        List<Failure> failures = new ArrayList<>();
        for (Change change : changes) {
            try {
                set(
                        ((IptablesAccept) change.resource()).chain(),
                        change.after() == null ? RuleState.ABSENT : RuleState.INTACT);
            } catch (ActuatorException refusal) {
                failures.add(new Failure(change, refusal.detail()));
            }
        }
        return failures;
    }

    private void set(Chain chain, RuleState desired) {
        List<Backend> holders =
                backends().stream().filter(backend -> backend.has(chain)).toList();
        if (holders.isEmpty() && desired == RuleState.INTACT) {
            throw new ActuatorException("the iptables chain does not exist", "start Docker, which creates the chain");
        }
        synchronized (polled) {
            for (Backend backend : holders) {
                List<ChainRule> rules = backend.read(chain);
                if (stateOf(chain, rules) != desired) {
                    backend.write(
                            chain, rules.stream().filter(ChainRule::isOurs).toList(), desired == RuleState.INTACT);
                }
                if (backend instanceof LegacyBackend) {
                    polled.computeIfPresent(chain, (same, before) -> new Polled(desired, before.dockerRules()));
                }
            }
        }
    }

    /**
     * Skips the legacy back end if Docker uses nft. Many hosts have empty legacy tables left by some tool, and reading
     * them means running a program.
     */
    private List<Backend> backends() {
        dockerUsesNft = CHAINS.stream().anyMatch(chain -> chain.name() == Chain.Name.DOCKER_USER && nft.has(chain));
        return dockerUsesNft ? List.of(nft) : List.of(nft, new LegacyBackend());
    }

    @Override
    public void close() {
        if (polling != null) {
            polling.cancel(false);
        }
        poller.shutdown();
    }
}
