package dev.netmoor.model.desired;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.net.Binding;
import java.util.List;

/**
 * A service and its running members, in order of their numbers.
 *
 * @param project empty if it has none
 * @param fronts where connections are balanced over its healthy members
 */
public record ResolvedService(String name, String project, List<Binding> fronts, List<Member> members) {
    public record Member(
            @JsonProperty("number") int number,
            @JsonProperty("container") String container,
            @JsonProperty("health") Health health) {}

    public ResolvedService {
        fronts = List.copyOf(fronts);
        members = List.copyOf(members);
    }
}
