package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** A firewall rule that names an {@link AddressList}. The rules of one check, address and list never overlap. */
public sealed interface ListRule extends Resource permits ListAllowRule, ListDenyRule {
    /** Where the rule applies. */
    enum Check {
        INBOUND("inbound"),
        OUTBOUND("outbound"),
        /** The rule applies at a port that has a {@link DockerProxyFilter}. Its address is the host's, or :: for all. */
        PROXY("proxy");

        private final String wireName;

        Check(String wireName) {
            this.wireName = wireName;
        }

        public static Check of(Direction direction) {
            return direction == Direction.INBOUND ? INBOUND : OUTBOUND;
        }

        @JsonValue
        @Override
        public String toString() {
            return wireName;
        }
    }

    Check check();

    IpAddress address();

    String list();

    Traffic traffic();

    @Override
    default Object key() {
        return this;
    }

    @Override
    default List<IpAddress> containerAddresses() {
        return check() == Check.PROXY ? List.of() : List.of(address());
    }

    default String describe(String verb) {
        return verb + " " + traffic() + " from "
                + switch (check()) {
                    case INBOUND -> "@" + list() + " to " + address();
                    case OUTBOUND -> address() + " to @" + list();
                    case PROXY -> "@" + list() + " at docker-proxy " + address().bracketed();
                };
    }
}
