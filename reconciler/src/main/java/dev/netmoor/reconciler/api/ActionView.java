package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.plan.Change;
import dev.netmoor.reconciler.plan.CloudAction;
import dev.netmoor.reconciler.plan.EtcdAction;
import dev.netmoor.reconciler.plan.ListenerAction;
import dev.netmoor.reconciler.plan.NetworkAction;
import dev.netmoor.reconciler.plan.PlannedAction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A planned step that is not a change to a kernel object or file.
 *
 * @param target the object's name; for etcd it is the key, and never the value
 * @param container the container that the action concerns, or null for the host
 */
public record ActionView(
        @JsonProperty("action") Change.Action action,
        @JsonProperty("type") Type type,
        @JsonProperty("target") String target,
        @JsonProperty("container") @Nullable String container,
        @JsonProperty("cause") String cause) {
    public enum Type {
        DOCKER_NETWORK("docker-network", "Docker network"),
        ETCD_KEY("etcd-key", "etcd key"),
        DNS_LISTENER("dns-listener", "DNS listener"),
        CONNTRACK("conntrack", "conntrack:"),
        CLOUD("cloud", "cloud:");

        private final String wireName;
        private final String label;

        Type(String wireName, String label) {
            this.wireName = wireName;
            this.label = label;
        }

        /** Returns the text that precedes the target in a rendered plan. */
        public String label() {
            return label;
        }

        @JsonValue
        @Override
        public String toString() {
            return wireName;
        }
    }

    public static ActionView of(PlannedAction planned) {
        return new ActionView(
                planned.action(),
                typeOf(planned),
                planned.target(),
                planned.provenance().container(),
                planned.provenance().place());
    }

    ActionView reworded(UnaryOperator<String> wording) {
        return new ActionView(action, type, wording.apply(target), container, cause);
    }

    private static Type typeOf(PlannedAction planned) {
        if (planned instanceof NetworkAction) {
            return Type.DOCKER_NETWORK;
        }
        if (planned instanceof CloudAction) {
            return Type.CLOUD;
        }
        if (planned instanceof EtcdAction) {
            return Type.ETCD_KEY;
        }
        return planned instanceof ListenerAction ? Type.DNS_LISTENER : Type.CONNTRACK;
    }
}
