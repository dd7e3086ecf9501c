package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.AddressClasses;
import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/**
 * The blocks of one list, with the sets and chains that look them up. It is one resource however long the list is, and a
 * change to it writes only the blocks that differ.
 */
public record AddressList(
        @JsonProperty("name") String name,
        @JsonProperty("blocks") BlockSet blocks) implements Resource {
    /** The rules of this list also leave out the host's own addresses. */
    public static final AddressList INTERNET = new AddressList("internet", AddressClasses.INTERNET);

    @Override
    public Kind kind() {
        return Kind.ADDRESS_LIST;
    }

    @Override
    public Object key() {
        return name;
    }

    @Override
    public String toString() {
        return "list @" + name + " (" + blocks + ")";
    }
}
