package dev.netmoor.model.flows;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.AddressClasses;
import dev.netmoor.model.net.IpAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The client or the server of a flow.
 *
 * @param name a container's name, or the DNS name under which the client looked up the host or an outside address. It
 *     is null for an address in a network of containers that no known container had
 * @param address the address in the latest packet
 * @param several whether it stands for all one-off containers of its service, or for all further outside addresses of
 *     its class
 */
public record FlowEnd(
        @JsonProperty("type") Type type,
        @JsonProperty("name") @Nullable String name,
        @JsonProperty("service") @Nullable String service,
        @JsonProperty("project") @Nullable String project,
        @JsonProperty("image") @Nullable String image,
        @JsonProperty("address") IpAddress address,
        @JsonProperty("several") boolean several) {

    public enum Type {
        CONTAINER("container"),
        HOST("host"),
        OUTSIDE("outside");

        private final String wireName;

        Type(String wireName) {
            this.wireName = wireName;
        }

        @JsonValue
        @Override
        public String toString() {
            return wireName;
        }
    }

    /** A stored end that lacks a field is refused here. */
    public FlowEnd {
        Objects.requireNonNull(type);
        Objects.requireNonNull(address);
    }

    public static FlowEnd of(Container container, @Nullable String service, IpAddress address) {
        return new FlowEnd(
                Type.CONTAINER,
                container.name(),
                service,
                container.project().orElse(null),
                container.image(),
                address,
                service != null && container.isOneOff());
    }

    /** Creates an end of which only the address is known. */
    public static FlowEnd at(Type type, IpAddress address) {
        return new FlowEnd(type, null, null, null, null, address, false);
    }

    public FlowEnd lookedUpAs(String dnsName) {
        return new FlowEnd(type, dnsName, service, project, image, address, several);
    }

    /** Returns the end that stands for all further outside addresses of this one's class. */
    public FlowEnd merged() {
        return new FlowEnd(type, addressClass(), null, null, null, address, true);
    }

    /** Returns the built-in list that has the address, as a setting names it. */
    public String addressClass() {
        return AddressClasses.isInternet(address) ? "@internet" : "@private";
    }

    public boolean isContainer() {
        return type == Type.CONTAINER;
    }

    public boolean isOutside() {
        return type == Type.OUTSIDE;
    }

    /** Returns what stays the same when a container is created again, or when a DNS name gets another address. */
    public String identity() {
        if (several) {
            return isContainer() ? "one-offs " + service + " " + project : "several " + name;
        }
        if (name != null) {
            return type + " named " + name;
        }
        return switch (type) {
            case HOST -> "host";
            // A sweep of a network's unused addresses must not leave a flow for each.
            case CONTAINER -> "unknown container";
            case OUTSIDE -> "outside at " + address;
        };
    }

    /** Returns whether a user would mean this end by the word: a name, a service, a project or an address. */
    public boolean answersTo(String word) {
        return word.equals(name)
                || word.equals(service)
                || word.equals(project)
                || (service != null && project != null && word.equals(service + "." + project))
                || (type == Type.HOST && word.equals("host"))
                || word.equals(address.toString());
    }
}
