package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.base.Strings;
import dev.netmoor.model.desired.ResolvedService;
import dev.netmoor.model.net.Binding;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A service and its running members.
 *
 * @param fronts the addresses at which connections are balanced over the healthy members
 */
public record ServiceView(
        @JsonProperty("name") String name,
        @JsonProperty("project") @Nullable String project,
        @JsonProperty("fronts") List<String> fronts,
        @JsonProperty("members") List<ResolvedService.Member> members) {
    static ServiceView of(ResolvedService service) {
        return new ServiceView(
                service.name(),
                Strings.emptyToNull(service.project()),
                service.fronts().stream().map(Binding::toString).toList(),
                service.members());
    }
}
