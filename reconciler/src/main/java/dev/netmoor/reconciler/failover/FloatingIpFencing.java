package dev.netmoor.reconciler.failover;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.rtnetlink.AddressLifetimes;
import dev.netmoor.model.cluster.ClusterFindings;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.sync.ExternalSyncer;
import dev.netmoor.reconciler.sync.Liveness;
import java.net.SocketException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes this node let go of its floating IPs before another node may take them. A pass does that when the standing changes.
 * For a daemon that is dead or stuck, the kernel does it, because an address that another node wants has a lifetime.
 */
public final class FloatingIpFencing implements ExternalSyncer, Loop.Listener, AutoCloseable {
    private static final Provenance SETTING = Provenance.of(null, "floating IPs");
    private static final Duration TIME_TO_ANSWER = Duration.ofSeconds(5);

    private final Liveness liveness;
    private final Runnable requestEvaluation;
    private final Map<String, Instant> rivalsSince = new HashMap<>();
    private @Nullable Witnesses witnesses;
    private Set<IpAddress> contested = Set.of();
    private ClusterFindings.Standing evaluated = ClusterFindings.Standing.UNKNOWN;
    private List<Problem> reported = List.of();
    private @Nullable ErrorDetail portFailure;
    private @Nullable ErrorDetail lifetimeFailure;

    /** An earlier daemon may have left lifetimes. */
    private boolean mayHaveLifetimes = true;

    public FloatingIpFencing(Liveness liveness, Runnable requestEvaluation) {
        this.liveness = liveness;
        this.requestEvaluation = requestEvaluation;
    }

    @Override
    public List<Problem> sync(Inventory inventory, Desired desired) {
        Optional<FloatingIpView> view = Membership.of(inventory).flatMap(FloatingIpView::of);
        evaluated = inventory.cluster().findings().standing();
        contested = view.map(FloatingIpView::contested).orElse(Set.of());
        Set<String> rivals = view.map(FloatingIpView::rivals).orElse(Set.of());
        rivalsSince.keySet().retainAll(rivals);
        rivals.forEach(rival -> rivalsSince.putIfAbsent(rival, liveness.now()));
        portFailure = null;
        view.ifPresentOrElse(this::witness, this::close);
        if (inventory.policy().cluster() == null && mayHaveLifetimes) {
            limitLifetimes(Duration.ZERO);
        }
        reported = problems();
        return reported;
    }

    private void witness(FloatingIpView view) {
        try {
            if (witnesses == null) {
                witnesses = new Witnesses(liveness, view);
            }
            witnesses.follow(view);
        } catch (SocketException taken) {
            portFailure = new ErrorDetail(
                    "cannot listen on UDP port " + Witnesses.PORT + " (" + taken.getMessage()
                            + "), so an outage of etcd can take floating IPs down",
                    "free that port");
        }
    }

    private List<Problem> problems() {
        Witnesses asking = witnesses;
        Stream<Problem> unanswered = rivalsSince.entrySet().stream()
                .filter(rival -> asking != null
                        && !asking.hasAnswered(rival.getKey())
                        && rival.getValue().plus(TIME_TO_ANSWER).isBefore(liveness.now()))
                .map(rival -> SETTING.notice(
                        ProblemCode.NODE_UNREACHABLE,
                        "the node " + rival.getKey() + " stands by but does not answer on UDP port " + Witnesses.PORT
                                + ", so this host would let go of its floating IPs in an outage of etcd",
                        "open that port between the nodes"));
        return Stream.concat(
                        unanswered,
                        Stream.of(portFailure, lifetimeFailure)
                                .filter(Objects::nonNull)
                                .map(failure ->
                                        SETTING.error(ProblemCode.CHANGE_FAILED, failure.cause(), failure.cure())))
                .toList();
    }

    @Override
    public void onPass(Report report, Duration took) {}

    @Override
    public void onHeartbeat() {
        if (mayHaveLifetimes || !contested.isEmpty()) {
            liveness.timeLeft().ifPresent(this::limitLifetimes);
        }
        if ((witnesses != null || portFailure != null)
                && (liveness.standing() != evaluated || !problems().equals(reported))) {
            requestEvaluation.run();
        }
    }

    private void limitLifetimes(Duration left) {
        try {
            AddressLifetimes.limit(contested, left);
            mayHaveLifetimes = !contested.isEmpty();
            lifetimeFailure = null;
        } catch (ActuatorException failure) {
            lifetimeFailure = new ErrorDetail(
                    "cannot set their lifetimes: " + failure.detail().cause(),
                    failure.detail().cure());
        }
    }

    @Override
    public void close() {
        if (witnesses != null) {
            witnesses.close();
            witnesses = null;
        }
    }
}
