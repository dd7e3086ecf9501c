package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.dns.HostHostsBlock;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.resource.links.HostsBlock;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One planned change.
 *
 * @param inContainer the container in which it is applied, or null for the host
 * @param details the hosts entries or variable names that differ; values of variables are never included
 * @param container the container whose setting causes it, or null for a host setting
 */
public record ChangeView(
        @JsonProperty("action") Change.Action action,
        @JsonProperty("kind") Kind kind,
        @JsonProperty("inContainer") @Nullable String inContainer,
        @JsonProperty("before") @Nullable String before,
        @JsonProperty("after") @Nullable String after,
        @JsonProperty("details") List<Detail> details,
        @JsonProperty("container") @Nullable String container,
        @JsonProperty("cause") String cause) {
    public record Detail(
            @JsonProperty("action") Change.Action action,
            @JsonProperty("item") String item) {}

    public static ChangeView of(@Nullable String inContainer, Change change) {
        return new ChangeView(
                change.action(),
                change.resource().kind(),
                inContainer,
                describe(change.before()),
                describe(change.after()),
                detailsOf(change),
                change.provenance().container(),
                change.provenance().place());
    }

    /** Returns a copy with the function applied to every description of a resource. */
    public ChangeView reworded(UnaryOperator<String> wording) {
        return new ChangeView(
                action,
                kind,
                inContainer,
                before == null ? null : wording.apply(before),
                after == null ? null : wording.apply(after),
                details.stream()
                        .map(detail -> new Detail(detail.action(), wording.apply(detail.item())))
                        .toList(),
                container,
                cause);
    }

    ChangeView between(@Nullable String newBefore, @Nullable String newAfter) {
        return new ChangeView(action, kind, inContainer, newBefore, newAfter, details, container, cause);
    }

    private static @Nullable String describe(@Nullable Resource resource) {
        if (resource instanceof HostsBlock block) {
            return "hosts entries (" + block.entries().size() + ")" + (block.intact() ? "" : " (altered)");
        }
        return Objects.toString(resource, null);
    }

    private static List<Detail> detailsOf(Change change) {
        Map<String, String> old = partsOf(change.before());
        Map<String, String> updated = partsOf(change.after());
        return Sets.union(old.keySet(), updated.keySet()).stream()
                .filter(item -> !Objects.equals(old.get(item), updated.get(item)))
                .map(item -> new Detail(
                        !old.containsKey(item)
                                ? Change.Action.ADD
                                : updated.containsKey(item) ? Change.Action.REPLACE : Change.Action.REMOVE,
                        item))
                .toList();
    }

    /** Maps the displayable name of each part to its value, which is compared but never shown. */
    private static Map<String, String> partsOf(@Nullable Resource resource) {
        if (resource instanceof HostHostsBlock names) {
            return partsOf(names.block());
        }
        if (resource instanceof HostsBlock block) {
            return Maps.toMap(
                    block.entries().stream().map(HostsBlock.Entry::toString).toList(), entry -> "");
        }
        return resource instanceof EnvFile file ? file.variables() : Map.of();
    }
}
