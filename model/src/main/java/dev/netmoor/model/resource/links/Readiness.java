package dev.netmoor.model.resource.links;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/**
 * The single line in /dev/netmoor/status, which tells a container whether its settings are in force. It is written
 * last, and only if all other changes succeeded.
 */
public record Readiness(@JsonProperty("line") String line) implements Resource {
    public static final Readiness READY = new Readiness("ready");

    public static Readiness waitingFor(Problem problem) {
        return new Readiness("waiting: " + problem.place() + ": " + problem.cause());
    }

    @Override
    public Kind kind() {
        return Kind.READINESS;
    }

    @Override
    public Object key() {
        return kind();
    }

    /** Never includes the line itself, because the container can write anything to the file. */
    @Override
    public String toString() {
        return equals(READY) ? "status ready" : "status waiting";
    }
}
