package dev.netmoor.reconciler.api;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.desired.ResolvedLink;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.ResourcePair;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.reconciler.loop.Report;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Groups the contents of a report by container. */
public final class ContainerViews {
    private final Report report;
    private final Map<String, String> networkNames = new HashMap<>();
    private final ListMultimap<String, Problem> problems = ArrayListMultimap.create();
    private final ListMultimap<String, ResolvedLink> links = ArrayListMultimap.create();
    private final ListMultimap<Optional<String>, ResourcePair> onHost = ArrayListMultimap.create();

    public ContainerViews(Report report) {
        this.report = report;
        DockerState dockerState = report.dockerState();
        dockerState.networks().forEach(network -> networkNames.put(network.id(), network.name()));
        report.problems().stream()
                .filter(problem -> problem.container() != null)
                .forEach(problem -> problems.put(requireNonNull(problem.container()), problem));
        report.desired().links().forEach(link -> links.put(link.container(), link));
        Map<IpAddress, Container> owners = dockerState.byAddress();
        pairsIn(Scope.HOST).forEach(pair -> onHost.put(ownerOf(pair, owners), pair));
    }

    /** Finds a container by name, whether or not it is running. */
    public Optional<ContainerView> named(String name) {
        return report.dockerState().containers().stream()
                .filter(container -> container.name().equals(name))
                .findFirst()
                .map(this::of);
    }

    List<ContainerView> managed() {
        return report.managed().stream().map(this::of).toList();
    }

    /** Returns the host's resources that belong to no single container. */
    List<ResourceView> ofHost() {
        return ResourceView.of(Scope.HOST, onHost.get(Optional.empty()), report.in(Scope.HOST));
    }

    /** An orphan has no provenance, so it is attributed to the container whose address it points to. */
    private static Optional<String> ownerOf(ResourcePair pair, Map<IpAddress, Container> owners) {
        return pair.provenance() != null
                ? Optional.ofNullable(pair.provenance().container())
                : pair.resource().containerAddresses().stream()
                        .findFirst()
                        .map(owners::get)
                        .map(Container::name);
    }

    private List<ResourcePair> pairsIn(Scope scope) {
        return ResourcePair.of(report.desired().in(scope), report.in(scope));
    }

    private ContainerView of(Container container) {
        String name = container.name();
        List<ResourcePair> caused = onHost.get(Optional.of(name));
        List<ResourceView> resources = new ArrayList<>();
        Sandbox sandbox = container.sandbox();
        if (sandbox != null) {
            resources.addAll(ResourceView.of(sandbox, pairsIn(sandbox), report.in(sandbox)));
        }
        resources.addAll(ResourceView.of(Scope.HOST, caused, report.in(Scope.HOST)));
        return new ContainerView(
                name,
                container.id(),
                container.image(),
                container.isRunning(),
                State.given(problems.get(name)),
                container.endpoints().stream()
                        .flatMap(endpoint -> Stream.ofNullable(networkNames.get(endpoint.networkId())))
                        .toList(),
                container.endpoints().stream()
                        .flatMap(endpoint -> endpoint.addresses().stream())
                        .toList(),
                report.desired().settingsOf(container).items().stream()
                        .map(item -> new ContainerView.SettingView(
                                item.setting().key(),
                                item.setting().toString(),
                                item.origin().place()))
                        .toList(),
                links.get(name).stream()
                        .map(link ->
                                new ContainerView.LinkView(link.alias(), link.peer(), link.target(), link.addresses()))
                        .toList(),
                PortView.rangesOf(caused.stream()
                        .map(ResourcePair::desired)
                        .filter(PortForward.class::isInstance)
                        .map(PortForward.class::cast)
                        .toList()),
                ContainerView.Drops.of(report.dropsOf(container)),
                resources,
                List.copyOf(problems.get(name)));
    }
}
