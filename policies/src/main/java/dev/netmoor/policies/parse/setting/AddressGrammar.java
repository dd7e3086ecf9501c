package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;

/** Parses the IP addresses in the items of settings. */
public final class AddressGrammar {
    private AddressGrammar() {}

    /** Parses an address, with or without brackets. */
    public static IpAddress parse(String text) {
        boolean bracketed = text.startsWith("[") && text.endsWith("]");
        return IpAddress.parse(bracketed ? text.substring(1, text.length() - 1).strip() : text);
    }

    /** Rejects unspecified, loopback and multicast addresses. {@code role} is for the message, as in "a gateway". */
    static void requireOnLink(IpAddress address, String role) {
        if (address.isAny() || address.isLoopback() || address.isMulticast()) {
            throw new BadInputException(
                    address + " cannot be " + role, "write the address of one machine on an attached network");
        }
    }

    /** Parses an address, and rejects unspecified, loopback, multicast and link-local ones. */
    public static IpAddress routable(String text, String role) {
        IpAddress address = parse(text);
        if (address.isAny() || address.isLoopback() || address.isMulticast() || address.isLinkLocal()) {
            throw new BadInputException(address + " cannot be " + role, "write an address that is routed to this host");
        }
        return address;
    }
}
