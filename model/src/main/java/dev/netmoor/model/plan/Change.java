package dev.netmoor.model.plan;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import org.jspecify.annotations.Nullable;

/** Adds, replaces or removes one of netmoor's resources. At least one of the two sides is not null. */
public record Change(@Nullable Resource before, @Nullable Resource after, Provenance provenance) {
    public enum Action {
        ADD("add", "+"),
        REPLACE("replace", "~"),
        REMOVE("remove", "-");

        private final String wireName;
        private final String sign;

        Action(String wireName, String sign) {
            this.wireName = wireName;
            this.sign = sign;
        }

        public String sign() {
            return sign;
        }

        @JsonValue
        @Override
        public String toString() {
            return wireName;
        }
    }

    public Action action() {
        if (before == null) {
            return Action.ADD;
        }
        return after == null ? Action.REMOVE : Action.REPLACE;
    }

    /** Returns the new resource, or the old one if the change is a removal. */
    public Resource resource() {
        return after != null ? after : requireNonNull(before);
    }

    @Override
    public String toString() {
        return action().sign() + " " + resource() + (action() == Action.REPLACE ? ", was " + before : "");
    }
}
