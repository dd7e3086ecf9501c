package dev.netmoor.model.resource.links;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** DNATs one port of a container's own loopback, inside that container's namespace. */
public record Redirect(
        @JsonProperty("from") Binding from,
        @JsonProperty("target") IpAddress target,
        @JsonProperty("targetPort") int targetPort)
        implements Resource {
    @Override
    public Kind kind() {
        return Kind.REDIRECT;
    }

    @Override
    public Object key() {
        return from;
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return target.isLoopback() ? List.of() : List.of(target);
    }

    @Override
    public String toString() {
        return "redirect " + from + " -> " + target + ":" + targetPort;
    }
}
