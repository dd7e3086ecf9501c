package dev.netmoor.reconciler.cluster;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Joiner;
import com.google.common.base.Strings;
import com.google.common.collect.Sets;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.reconciler.api.ClusterRequest;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.sync.EtcdSyncer;
import dev.netmoor.store.etcd.EtcdAdmin;
import dev.netmoor.store.etcd.EtcdException;
import java.security.PublicKey;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Runs the commands of {@code netmoor cluster} in the daemon. Each fails with {@link BadInputException}.
 *
 * @param reports emits nothing before the first pass
 */
public record ClusterSetup(ClusterKeeper keeper, Supplier<Optional<Report>> reports, String hostname) {
    /** etcd changes its members only after all have been connected for five seconds. */
    private static final Duration TIME_FOR_A_MEMBER = Duration.ofSeconds(12);

    private static final Duration TIME_TO_CATCH_UP = Duration.ofSeconds(25);

    public CompletableFuture<ClusterRequest.Reply> run(ClusterRequest.Verb verb, ClusterRequest request) {
        return onKeeper(() -> switch (verb) {
            case INIT -> init(request);
            case TOKEN -> token(request.uses(), Duration.ofSeconds(request.expiresInSeconds()));
            case JOIN -> join(request);
            case LEAVE -> leave(request.force());
            case BACKUP -> backUp();
            case RESTORE -> restore(request);
        });
    }

    /** Takes away a silent node's member of etcd, its user and its keys. */
    public CompletableFuture<String> removeNode(String node) {
        return onKeeper(() -> {
            if (report().inventory().cluster().isAlive(node)) {
                throw EtcdSyncer.isAlive(node);
            }
            askToRemove(enrollment(), node);
            return node;
        });
    }

    private <T> CompletableFuture<T> onKeeper(Supplier<T> command) {
        return keeper.run(() -> {
            try {
                return command.get();
            } catch (EtcdException failure) {
                throw new BadInputException(
                        failure.detail().cause(), failure.detail().cure());
            } catch (MembershipApi.RefusalException refusal) {
                throw refusal.explanation();
            }
        });
    }

    private ClusterRequest.Reply init(ClusterRequest request) {
        requireNoCluster();
        String node = nameIn(request);
        IpAddress address = addressIn(request);
        EtcdProcess.program();
        keeper.end();
        ServerPorts.requireFree();
        new Founding(files(), keeper.process()).run(node, address, Authority.create(), Map.of());
        awaitAdmission();
        return token(1, ClusterRequest.USUAL_LIFETIME);
    }

    private ClusterRequest.Reply token(int uses, Duration lifetime) {
        if (uses < 1 || lifetime.toSeconds() < 1 || lifetime.toDays() > 365) {
            throw new BadInputException(
                    "a token needs at least one use, and lasts from a second to a year", "correct --uses or --expires");
        }
        Enrollment server = server();
        try (EtcdAdmin etcd = files().connectAsRoot()) {
            JoinToken token = new JoinToken(
                    Authority.fingerprintOf(files().certificate(ClusterFiles.AUTHORITY)),
                    new Tokens(etcd).create(lifetime, uses),
                    server.with(new Members(etcd).servers()).serversInOrder());
            return new ClusterRequest.Reply(
                    token.text(),
                    "the token admits " + (uses == 1 ? "one host" : uses + " hosts") + " until "
                            + Instant.now().plus(lifetime).truncatedTo(ChronoUnit.SECONDS)
                            + ", with: netmoor cluster join TOKEN");
        }
    }

    private ClusterRequest.Reply join(ClusterRequest request) {
        JoinToken token = JoinToken.parse(Strings.nullToEmpty(request.text()));
        requireNoCluster();
        String node = nameIn(request);
        IpAddress address = request.server() || request.address() != null ? addressIn(request) : null;
        IpAddress serverAddress = request.server() ? address : null;
        keeper.end();
        if (request.server()) {
            EtcdProcess.program();
            ServerPorts.requireFree();
        }
        PublicKey key = files().nodeKeysOrNew().getPublic();
        MembershipApi.Admission admission = Retries.during(
                request.server() ? TIME_FOR_A_MEMBER : Duration.ZERO,
                () -> MembershipClient.of(token)
                        .call(
                                MembershipApi.JOIN,
                                new MembershipApi.Join(token.secret(), node, Pem.of(key), serverAddress),
                                MembershipApi.Admission.class));
        files().write(ClusterFiles.AUTHORITY, admission.authority());
        files().write(ClusterFiles.CERTIFICATE, admission.certificate());
        Enrollment.FirstStart etcd = null;
        if (serverAddress != null) {
            files().write(ClusterFiles.AUTHORITY_KEY, requireNonNull(admission.authorityKey()));
            files().write(
                            ClusterFiles.SERVER_CERTIFICATE,
                            Pem.of(files().authority().forServer(serverAddress, key)));
            etcd = new Enrollment.FirstStart(requireNonNull(admission.members()), "");
        }
        files().write(new Enrollment(Enrollment.VERSION, node, address, admission.servers(), etcd));
        awaitAdmission();
        return new ClusterRequest.Reply(
                "", "this host is the node " + node + (serverAddress == null ? "" : awaitVote(serverAddress)));
    }

    private String awaitVote(IpAddress address) {
        if (!Retries.until(TIME_TO_CATCH_UP, () -> keeper.findServers().contains(address))) {
            throw new BadInputException(
                    "this host has joined, but its etcd has no vote yet",
                    "let the servers reach each other's TCP port " + ServerPorts.ETCD_PEERS
                            + ", and see netmoor status");
        }
        int servers = enrollment().servers().size();
        return ", and one of " + servers + " servers"
                + (servers == 2 ? "; both must be up until a third one joins" : "");
    }

    private void awaitAdmission() {
        keeper.resume();
        boolean isAdmitted = Retries.until(
                TIME_TO_CATCH_UP,
                () -> Membership.of(report().inventory())
                        .filter(membership ->
                                membership.isAdmitted() && membership.cluster().isAlive(membership.name()))
                        .isPresent());
        if (!isAdmitted) {
            throw new BadInputException(
                    "this host has its certificate, but is not a node yet",
                    "see netmoor status, and let this host reach the servers' TCP port " + ServerPorts.ETCD_CLIENTS);
        }
    }

    private ClusterRequest.Reply leave(boolean force) {
        String remark = "this host has left the cluster";
        try {
            if (!force) {
                requireNoSharedContainers();
            }
            giveUpMembership(enrollment());
        } catch (BadInputException | EtcdException | MembershipApi.RefusalException failure) {
            boolean isRemoved = failure instanceof MembershipApi.RefusalException refusal
                    && refusal.status() == MembershipApi.NOT_A_MEMBER;
            if (!isRemoved && (!force || !keeper.isJoined())) {
                throw failure;
            }
            remark += isRemoved ? "" : ", but the cluster does not know that; run netmoor remove-node on another node";
        }
        keeper.end();
        files().deleteAll();
        return new ClusterRequest.Reply("", remark);
    }

    private void giveUpMembership(Enrollment enrollment) {
        if (!enrollment.isServer() || !keeper.findServers().equals(List.of(requireNonNull(enrollment.address())))) {
            askToRemove(enrollment(), enrollment.node());
            return;
        }
        try (EtcdAdmin etcd = files().connectAsRoot()) {
            Set<String> others = Sets.difference(new Members(etcd).all().keySet(), Set.of(enrollment.node()));
            if (!others.isEmpty()) {
                throw new BadInputException(
                        "this host is the only server of " + String.join(", ", others),
                        "make another host a server first, or add --force to end the cluster");
            }
        }
    }

    private void askToRemove(Enrollment own, String node) {
        Retries.during(
                TIME_FOR_A_MEMBER,
                () -> MembershipClient.of(own, files())
                        .call(
                                MembershipApi.REMOVE,
                                new MembershipApi.About(own.node(), node),
                                MembershipApi.Done.class));
    }

    private ClusterRequest.Reply backUp() {
        server();
        try (EtcdAdmin etcd = files().connectAsRoot()) {
            return new ClusterRequest.Reply(
                    Json.write(Backup.of(files().authority(), etcd)),
                    "the backup holds the cluster's secret key, so keep it safe");
        }
    }

    private ClusterRequest.Reply restore(ClusterRequest request) {
        Backup backup = Backup.parse(Strings.nullToEmpty(request.text()));
        Optional<Enrollment> before = files().enrollment();
        if (before.isEmpty()) {
            requireNoCluster();
        } else if (report().inventory().cluster().current()) {
            throw new BadInputException(
                    "this host's cluster is working, and a restore would split it",
                    "restore only once most of its servers are lost");
        }
        String node = before.filter(earlier -> request.node() == null)
                .map(Enrollment::node)
                .orElseGet(() -> nameIn(request));
        IpAddress address = before.filter(earlier -> request.address() == null)
                .map(Enrollment::address)
                .orElseGet(() -> addressIn(request));
        EtcdProcess.program();
        keeper.suspend();
        ServerPorts.requireFree();
        new Founding(files(), keeper.process()).run(node, address, backup.authority(), backup.keys());
        awaitAdmission();
        return new ClusterRequest.Reply(
                "",
                "the cluster is as it was at " + Text.printable(backup.takenAt()) + ", and " + node
                        + " is its only server");
    }

    private void requireNoCluster() {
        ClusterConfig present = report().inventory().policy().cluster();
        if (keeper.isJoined() || present != null) {
            throw new BadInputException(
                    "this host is in a cluster already",
                    keeper.isJoined()
                            ? "run netmoor cluster leave first"
                            : "remove etcd, node and the credentials from cluster in the policy file first");
        }
        report().sourceProblems().stream()
                .filter(problem ->
                        problem.code() == ProblemCode.FILE_INVALID || problem.code() == ProblemCode.FILE_UNREADABLE)
                .findFirst()
                .ifPresent(problem -> {
                    throw new BadInputException(problem.place() + ": " + problem.cause(), problem.cure());
                });
    }

    private void requireNoSharedContainers() {
        DockerState docker = report().dockerState();
        Set<String> shared = docker.networks().stream()
                .filter(network -> network.span() != null)
                .map(Network::id)
                .collect(Collectors.toSet());
        List<String> users = docker.containers().stream()
                .filter(container ->
                        container.endpoints().stream().anyMatch(endpoint -> shared.contains(endpoint.networkId())))
                .map(Container::name)
                .toList();
        if (!users.isEmpty()) {
            throw new BadInputException(
                    String.join(", ", users) + " would lose the networks that reach across hosts",
                    "stop those containers first, or add --force");
        }
    }

    private String nameIn(ClusterRequest request) {
        return Names.hostName(
                Objects.requireNonNullElse(request.node(), hostname).strip());
    }

    private IpAddress addressIn(ClusterRequest request) {
        HostFacts host = report().inventory().host();
        Optional<IpAddress> stated =
                Optional.ofNullable(request.address()).map(String::strip).map(IpAddress::parse);
        return host.addresses().stream()
                .filter(own ->
                        own.address().family() == Family.IPV4 && !own.address().isLoopback())
                .filter(own -> stated.map(own.address()::equals)
                        .orElseGet(() -> host.uplink().equals(Optional.of(own.device()))))
                .map(Address::address)
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        stated.map(address ->
                                        address + " is not an IPv4 address by which other hosts could reach this one")
                                .orElse("this host has no IPv4 address by a default route"),
                        "name one of its addresses with --address"));
    }

    private Enrollment enrollment() {
        return files().enrollment()
                .orElseThrow(() -> report().inventory().policy().cluster() == null
                        ? new BadInputException(
                                "this host is in no cluster", "run netmoor cluster init or netmoor cluster join")
                        : new BadInputException(
                                "this host's cluster runs on an etcd that netmoor does not manage",
                                "change cluster in the policy file, and use etcd's own tools"));
    }

    private Enrollment server() {
        Enrollment enrollment = enrollment();
        if (!enrollment.isServer()) {
            throw new BadInputException(
                    "this host is not a server",
                    "run that command on " + Joiner.on(" or ").join(enrollment.servers()));
        }
        return enrollment;
    }

    private Report report() {
        return reports.get()
                .filter(Report::ready)
                .orElseThrow(() -> new BadInputException(
                        "the daemon is still waiting for Docker", "see netmoor status, and try again"));
    }

    private ClusterFiles files() {
        return keeper.files();
    }
}
