package dev.netmoor.reconciler.api;

import com.google.common.base.Suppliers;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.flows.FlowExplainer;
import dev.netmoor.policies.flows.UnseenNetworks;
import dev.netmoor.reconciler.loop.Report;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Describes flows by the settings of one report. It traces each flow at most once. Not thread-safe. */
public final class FlowViews {
    private static final int REMEMBERED_DECISIONS = 20_000;

    private final Report report;
    private final Supplier<FlowExplainer> explainer;
    private final Cache<SeenFlow.Key, Optional<String>> decisions =
            CacheBuilder.newBuilder().maximumSize(REMEMBERED_DECISIONS).build();

    public FlowViews(Report report) {
        this.report = report;
        this.explainer =
                Suppliers.memoize(() -> new FlowExplainer(report.inventory(), report.desired(), report.observed()));
    }

    public boolean isOf(Report other) {
        return report.equals(other);
    }

    /**
     * Lists the flows that meet the condition.
     *
     * @param name a container, service, project, DNS name or address at either end, or null for all
     */
    public FlowView.Listing list(FlowHistory history, @Nullable String name, Predicate<SeenFlow> condition) {
        String owner = name == null ? null : networkOwnerOf(name);
        List<Container> containers = report.dockerState().containers().stream()
                .filter(container -> owner == null || answersTo(container, owner))
                .toList();
        return new FlowView.Listing(
                history.recording(),
                history.suppressed(),
                history.lost(),
                UnseenNetworks.of(containers, report.dockerState(), report.in(Scope.HOST)).stream()
                        .map(Network::name)
                        .toList(),
                history.flows().stream()
                        .filter(flow -> owner == null || flow.involves(owner))
                        .filter(condition)
                        .sorted(SeenFlow.BY_ENDS)
                        .map(this::viewOf)
                        .toList());
    }

    public FlowView.Explained explain(SeenFlow flow) {
        try {
            return new FlowView.Explained(viewOf(flow), explainer.get().inForce(flow), null);
        } catch (BadInputException untraceable) {
            return new FlowView.Explained(viewOf(flow), null, untraceable.reason());
        }
    }

    private FlowView viewOf(SeenFlow flow) {
        Optional<String> decision = decisions
                .asMap()
                .computeIfAbsent(
                        flow.key(), key -> explainer.get().decidingSetting(flow).map(Object::toString));
        return FlowView.of(flow, decision.orElse(null));
    }

    /** The packets of a container in another's network namespace are recorded under that other's name. */
    private String networkOwnerOf(String name) {
        List<Container> all = report.dockerState().containers();
        return all.stream()
                .filter(container -> container.name().equals(name) && container.networkOwner() != null)
                .flatMap(sharer -> all.stream()
                        .filter(owner -> owner.id().equals(sharer.networkOwner())
                                || owner.name().equals(sharer.networkOwner())))
                .map(Container::name)
                .findFirst()
                .orElse(name);
    }

    private boolean answersTo(Container container, String word) {
        return container.name().equals(word)
                || container.project().filter(word::equals).isPresent()
                || report.desired().services().stream()
                        .filter(service ->
                                word.equals(service.name()) || word.equals(service.name() + "." + service.project()))
                        .flatMap(service -> service.members().stream())
                        .anyMatch(member -> member.container().equals(container.name()));
    }
}
