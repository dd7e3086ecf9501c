package dev.netmoor.reconciler.dns;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.AddressClasses;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.NameGrant;
import dev.netmoor.model.resource.firewall.NameRule;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.dns.ContainerLookups;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import dev.netmoor.reconciler.sync.ExternalSyncer;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the kernel's {@link NameGrant}s in line with the answers that containers got. Answers are written on a thread of their
 * own, so they never wait for a pass. A pass withdraws what its rules no longer allow, before it changes anything else.
 */
public final class NameGrantSyncer implements ExternalSyncer, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(NameGrantSyncer.class);
    private static final int ID_DIGITS = 12;
    private static final int MAX_WAITING_ANSWERS = 4096;
    private static final Duration CHECK_EVERY = Duration.ofSeconds(30);

    private final LookedUpNames lookedUpNames = new LookedUpNames();
    private final InstalledGrants installed = new InstalledGrants();
    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(
            1,
            new ThreadFactoryBuilder()
                    .setNameFormat("dns-grants")
                    .setDaemon(true)
                    .build());

    /** The containers that have {@code dns:} items, by the first digits of their IDs. */
    private final Map<String, ContainerLookups> containers = new HashMap<>();

    /** The rules of the last pass. They are null until they have been read from the kernel. */
    private @Nullable Set<NameRule> lastRules;

    private Predicate<IpAddress> isLocal = address -> false;
    private boolean needsWrite = true;
    private boolean checking;

    public LookedUpNames lookedUpNames() {
        return lookedUpNames;
    }

    /** The future completes when the kernel has the grants, and fails if they cannot be written. */
    CompletableFuture<Void> grant(String containerId, String name, Map<IpAddress, Duration> ttls) {
        if (ttls.isEmpty()) {
            return CompletableFuture.completedFuture(null);
        }
        return thread.getQueue().size() > MAX_WAITING_ANSWERS
                ? CompletableFuture.failedFuture(new IllegalStateException("too many answers wait for the kernel"))
                : CompletableFuture.runAsync(() -> onAnswer(shortId(containerId), name, ttls), thread);
    }

    private synchronized void onAnswer(String container, String name, Map<IpAddress, Duration> ttls) {
        ContainerLookups lookups = containers.get(container);
        if (lookups != null) {
            Instant now = now();
            Set<IpAddress> peers = lookups.onAnswer(name, Maps.filterKeys(ttls, this::mayOpen), now);
            try {
                installed.update(container, peers, grantsOf(lookups, peers, now), now);
            } catch (ActuatorException failure) {
                LOG.warn("cannot open the addresses of {}: {}", Text.printable(name), failure.detail());
                throw failure;
            }
        }
    }

    /** An answer that points into the LAN or at this host opens nothing, or any name server could open those. */
    private boolean mayOpen(IpAddress address) {
        return AddressClasses.isInternet(address) && !isLocal.test(address);
    }

    @Override
    public List<Problem> sync(Inventory inventory, Desired desired) {
        List<NameRule> rules = desired.in(Scope.HOST, NameRule.class);
        try {
            update(rules, inventory.host(), desired.docker());
            return List.of();
        } catch (ActuatorException failure) {
            return List.of(Provenance.of(null, "dns: items")
                    .error(
                            ProblemCode.CHANGE_FAILED,
                            "cannot update the addresses that they allow: "
                                    + failure.detail().cause(),
                            failure.detail().cure()));
        }
    }

    private synchronized void update(List<NameRule> rules, HostFacts host, DockerState docker) {
        if (rules.isEmpty() && Set.of().equals(lastRules)) {
            return;
        }
        List<Cidr> subnets = docker.bridgedSubnets();
        isLocal = address -> host.has(address) || subnets.stream().anyMatch(subnet -> subnet.contains(address));
        needsWrite |= assign(rules, docker);
        Set<NameRule> current = Set.copyOf(rules);
        Set<NameRule> before = lastRules == null ? takeOverFromKernel(docker) : lastRules;
        if (needsWrite || !current.equals(before)) {
            writeAll();
            Set<IpAddress> withdrawn = Sets.difference(before, current).stream()
                    .map(NameRule::address)
                    .collect(Collectors.toSet());
            if (!withdrawn.isEmpty()) {
                installed.endConnections(flow -> withdrawn.contains(flow.client())
                        && containers.values().stream().noneMatch(lookups -> lookups.allows(flow)));
            }
            lastRules = current;
            needsWrite = false;
        }
        if (!rules.isEmpty() && !checking) {
            checking = true;
            scheduleCheck();
        }
    }

    /** Gives each container its rules, and returns whether a container has come or gone. */
    private boolean assign(List<NameRule> rules, DockerState docker) {
        Map<IpAddress, Container> owners = docker.byAddress();
        Map<String, List<NameRule>> byContainer = rules.stream()
                .filter(rule -> owners.containsKey(rule.address()))
                .collect(Collectors.groupingBy(rule ->
                        shortId(requireNonNull(owners.get(rule.address())).id())));
        boolean changed = !containers.keySet().equals(byContainer.keySet());
        containers.keySet().retainAll(byContainer.keySet());
        byContainer.forEach((id, own) ->
                containers.computeIfAbsent(id, ContainerLookups::new).setRules(own));
        return changed;
    }

    /** Adopts the grants that an earlier daemon wrote, and returns the rules that it had. */
    private Set<NameRule> takeOverFromKernel(DockerState docker) {
        Map<IpAddress, Container> owners = docker.byAddress();
        installed.read(now()).forEach((grant, expiry) -> {
            ContainerLookups lookups = containers.get(grant.container());
            Container owner = owners.get(grant.address());
            if (lookups != null && owner != null) {
                lookups.add(grant.name(), grant.peer(), expiry);
                lookedUpNames.record(owner.id(), grant.peer(), grant.name());
            }
        });
        return installed.readRules();
    }

    /** A table that is created again has no grants, so they are written back. */
    public void onApplied(AppliedChange applied) {
        if (new Ruleset(Ruleset.Table.INET, true).equals(applied.change().after())) {
            repair();
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task reports its own failures.
    private void scheduleCheck() {
        thread.scheduleWithFixedDelay(this::repair, CHECK_EVERY.toSeconds(), CHECK_EVERY.toSeconds(), TimeUnit.SECONDS);
    }

    private synchronized void repair() {
        try {
            if (!containers.isEmpty()) {
                writeAll();
            }
        } catch (ActuatorException failure) {
            LOG.warn("cannot restore the addresses that dns: items allow: {}", failure.detail());
        }
    }

    private void writeAll() {
        Instant now = now();
        Map<NameGrant, Instant> all = new HashMap<>();
        containers.values().forEach(lookups -> all.putAll(grantsOf(lookups, lookups.addresses(), now)));
        installed.replaceAll(all, now);
    }

    private Map<NameGrant, Instant> grantsOf(ContainerLookups lookups, Set<IpAddress> peers, Instant now) {
        Map<NameGrant, Instant> grants = new HashMap<>();
        peers.stream().filter(this::mayOpen).forEach(peer -> grants.putAll(lookups.grantsFor(peer, now)));
        return grants;
    }

    private static String shortId(String containerId) {
        return Marks.digits(containerId, ID_DIGITS);
    }

    /** The kernel expires elements by a monotonic clock. */
    private static Instant now() {
        return Instant.EPOCH.plusNanos(System.nanoTime());
    }

    @Override
    public synchronized void close() {
        thread.shutdownNow();
        installed.close();
    }
}
