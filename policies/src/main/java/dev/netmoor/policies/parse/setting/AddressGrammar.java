package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;

/** Addresses as they stand inside items. */
public final class AddressGrammar {
    private AddressGrammar() {}

    /** An address, in brackets or not. */
    public static IpAddress parse(String text) {
        boolean bracketed = text.startsWith("[") && text.endsWith("]");
        return IpAddress.parse(bracketed ? text.substring(1, text.length() - 1).strip() : text);
    }

    /** Refuses an address that no machine on a link can have. The role is such as "a gateway". */
    static void requireOnLink(IpAddress address, String role) {
        if (address.isAny() || address.isLoopback() || address.isMulticast()) {
            throw new BadInputException(
                    address + " cannot be " + role, "write the address of one machine on an attached network");
        }
    }

    /** An address by which other machines can know this one. */
    public static IpAddress routable(String text, String role) {
        IpAddress address = parse(text);
        if (address.isAny() || address.isLoopback() || address.isMulticast() || address.isLinkLocal()) {
            throw new BadInputException(address + " cannot be " + role, "write an address that is routed to this host");
        }
        return address;
    }
}
