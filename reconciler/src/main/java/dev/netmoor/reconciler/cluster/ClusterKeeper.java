package dev.netmoor.reconciler.cluster;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.sync.EtcdSyncer;
import dev.netmoor.reconciler.sync.ExternalSyncer;
import dev.netmoor.store.etcd.EtcdAdmin;
import dev.netmoor.store.etcd.EtcdConnection;
import dev.netmoor.store.etcd.EtcdException;
import dev.netmoor.store.etcd.EtcdMember;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a host in the cluster that it has joined: it renews the certificates, follows the list of servers and, on a server,
 * keeps etcd and the {@link MembershipServer} running. Its thread also runs the commands, one at a time.
 */
public final class ClusterKeeper implements ExternalSyncer, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ClusterKeeper.class);
    private static final Duration PERIOD = Duration.ofSeconds(3);
    private static final Provenance SETTING = Provenance.of(null, "netmoor cluster");

    private final ClusterFiles files;
    private final EtcdProcess process;
    private final EtcdSyncer syncer;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(new ThreadFactoryBuilder()
                    .setNameFormat("membership")
                    .setDaemon(true)
                    .build());
    private Runnable reloadPolicy = () -> {};
    private Runnable requestEvaluation = () -> {};
    private @Nullable ScheduledFuture<?> timer;
    private @Nullable MembershipServer server;
    private boolean hasStartedEtcd;
    private volatile List<Problem> problems = List.of();

    public ClusterKeeper(ClusterFiles files, EtcdSyncer syncer) {
        this.files = files;
        this.process = new EtcdProcess(files);
        this.syncer = syncer;
    }

    public void start(Runnable policyReloader, Runnable evaluationRequester) {
        reloadPolicy = policyReloader;
        requestEvaluation = evaluationRequester;
        if (isJoined()) {
            thread.execute(this::resume);
        }
    }

    public boolean isJoined() {
        return files.has(ClusterFiles.ENROLLMENT);
    }

    @Override
    public List<Problem> sync(Inventory inventory, Desired desired) {
        return problems;
    }

    <T> CompletableFuture<T> run(Supplier<T> command) {
        return CompletableFuture.supplyAsync(command, thread);
    }

    ClusterFiles files() {
        return files;
    }

    EtcdProcess process() {
        return process;
    }

    /** Puts a new enrollment in force. */
    void resume() {
        reloadPolicy.run();
        // The timer's first run reports what fails here.
        attempt(
                ProblemCode.SERVER_FAILED,
                new ArrayList<>(),
                () -> files.enrollment().filter(Enrollment::isServer).ifPresent(enrollment -> {
                    keepEtcdRunning(enrollment);
                    serve(enrollment);
                }));
        timer = thread.scheduleWithFixedDelay(this::keep, PERIOD.toMillis(), PERIOD.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Takes the host out of its cluster, and keeps only its key. */
    void end() {
        suspend();
        reloadPolicy.run();
    }

    /** Like {@link #end}, but the settings stay in force until the next {@link #resume}, and with them the tunnels. */
    void suspend() {
        Optional.ofNullable(timer).ifPresent(running -> running.cancel(false));
        stopServer();
        files.delete(ClusterFiles.ENROLLMENT);
        process.stop();
        files.deleteAllButKey();
        hasStartedEtcd = false;
        report(List.of());
    }

    /** Returns the servers as etcd has them now or, if it does not answer, as it had them last. */
    List<IpAddress> findServers() {
        attempt(
                ProblemCode.SERVER_FAILED,
                new ArrayList<>(),
                () -> files.enrollment().ifPresent(this::followServers));
        return files.enrollment().map(Enrollment::servers).orElse(List.of());
    }

    private void keep() {
        List<Problem> found = new ArrayList<>();
        attempt(
                ProblemCode.SERVER_FAILED,
                found,
                () -> files.enrollment().ifPresent(enrollment -> {
                    if (enrollment.isServer()) {
                        attempt(ProblemCode.SERVER_FAILED, found, () -> serve(enrollment));
                        attempt(ProblemCode.SERVER_FAILED, found, () -> keepEtcdRunning(enrollment));
                    }
                    attempt(ProblemCode.CERTIFICATE_NOT_RENEWED, found, () -> renew(enrollment));
                    followServers(enrollment);
                }));
        report(found);
    }

    private static void attempt(ProblemCode code, List<Problem> found, Runnable step) {
        try {
            step.run();
        } catch (BadInputException failure) {
            found.add(SETTING.error(code, failure.reason(), failure.cure()));
        } catch (RuntimeException bug) {
            LOG.error("unexpected failure", bug); // Rethrowing the exception would stop the timer.
            found.add(SETTING.bug(bug));
        }
    }

    private void report(List<Problem> found) {
        if (!found.equals(problems)) {
            problems = List.copyOf(found);
            requestEvaluation.run();
        }
    }

    /** etcd reads its certificate at each handshake. */
    private void serve(Enrollment enrollment) {
        IpAddress address = requireNonNull(enrollment.address());
        if (Authority.isDueForRenewal(files.certificate(ClusterFiles.SERVER_CERTIFICATE), Instant.now())) {
            files.write(
                    ClusterFiles.SERVER_CERTIFICATE,
                    Pem.of(files.authority()
                            .forServer(address, files.keys(ClusterFiles.KEY).getPublic())));
            Optional.ofNullable(server).ifPresent(running -> running.reload(files));
        }
        if (server == null) {
            server = new MembershipServer(files, new Registry(files, address));
        }
    }

    private void keepEtcdRunning(Enrollment enrollment) {
        process.limitLog();
        if (process.isRunning()) {
            hasStartedEtcd = false;
            return;
        }
        // Without its data, a founder would start an empty cluster that has no users and admits every certificate.
        if (!files.has(ClusterFiles.ETCD_DATA)
                && !requireNonNull(enrollment.etcd()).token().isEmpty()) {
            throw new BadInputException(
                    "etcd's data in " + files.path(ClusterFiles.ETCD_DATA) + " is gone",
                    "run netmoor cluster leave --force and join again, or run netmoor cluster restore if this was the only server");
        }
        boolean hasEndedAtOnce = hasStartedEtcd;
        LOG.info("starting etcd");
        process.start(enrollment);
        hasStartedEtcd = true;
        if (hasEndedAtOnce) {
            throw process.failure("this server's etcd ends as soon as it is started");
        }
    }

    private void renew(Enrollment enrollment) {
        X509Certificate present = files.certificate(ClusterFiles.CERTIFICATE);
        if (!Authority.isDueForRenewal(present, Instant.now())) {
            return;
        }
        try {
            files.write(
                    ClusterFiles.CERTIFICATE,
                    MembershipClient.of(enrollment, files)
                            .call(
                                    MembershipApi.RENEW,
                                    new MembershipApi.About(enrollment.node(), enrollment.node()),
                                    MembershipApi.Done.class)
                            .certificate());
            LOG.info("this node's certificate is renewed");
        } catch (MembershipApi.RefusalException refusal) {
            throw new BadInputException(
                    "cannot renew this node's certificate, which lasts until "
                            + present.getNotAfter().toInstant() + ": "
                            + refusal.explanation().reason(),
                    refusal.explanation().cure());
        }
    }

    private void followServers(Enrollment enrollment) {
        List<EtcdMember> members;
        try {
            members = syncer.withConnection(EtcdConnection::members);
        } catch (BadInputException unreachable) {
            return; // The syncer reports that.
        }
        List<IpAddress> servers = Members.serversAmong(members);
        if (!servers.equals(enrollment.servers())) {
            files.write(enrollment.with(servers));
            reloadPolicy.run();
        }
        if (enrollment.isServer() && members.stream().anyMatch(EtcdMember::isLearner)) {
            promoteLearners();
        }
        if (enrollment.isServer() && !servers.contains(enrollment.address())) {
            throw new BadInputException(
                    "this server's etcd has no vote in the cluster",
                    "let the servers reach each other's TCP port " + ServerPorts.ETCD_PEERS
                            + "; after a restore, run netmoor cluster leave --force, and join again");
        }
    }

    /** Every server tries, because only the leader can. */
    private void promoteLearners() {
        try (EtcdAdmin etcd = files.connectAsRoot()) {
            etcd.members().stream()
                    .filter(member -> member.isLearner() && !member.name().isEmpty())
                    .forEach(etcd::promote);
        } catch (EtcdException notYet) {
            LOG.debug("a learner is not promoted", notYet);
        }
    }

    private void stopServer() {
        Optional.ofNullable(server).ifPresent(MembershipServer::close);
        server = null;
    }

    /** etcd keeps running. */
    @Override
    public void close() {
        thread.shutdownNow();
    }
}
