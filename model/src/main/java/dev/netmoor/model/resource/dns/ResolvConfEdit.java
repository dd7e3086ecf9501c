package dev.netmoor.model.resource.dns;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Reports that neither Docker nor netmoor made the last change to a resolv.conf. It is only ever observed. */
public record ResolvConfEdit(@JsonProperty("path") String path) implements Resource {
    @Override
    public Kind kind() {
        return Kind.RESOLV_CONF_EDIT;
    }

    @Override
    public Object key() {
        return kind();
    }

    @Override
    public String toString() {
        return "an edit to " + path;
    }
}
