package dev.netmoor.reconciler.plugin;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.primitives.Ints;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import java.util.Optional;

/** Parses the fields of dockerd's driver calls. */
final class CallFields {
    private CallFields() {}

    /** The address may have a prefix length. */
    static Optional<IpAddress> address(JsonNode value) {
        return IpAddress.tryParse(value.asText("").replaceFirst("/.*", ""));
    }

    /** Docker passes a subnet on as the user typed it, including any host bits. */
    static Optional<Cidr> block(String text) {
        Integer length = Ints.tryParse(text.substring(text.indexOf('/') + 1));
        return IpAddress.tryParse(text.replaceFirst("/.*", ""))
                .filter(address -> length != null
                        && length >= 0
                        && length <= address.family().bits())
                .map(address -> new Cidr(address, requireNonNull(length)));
    }
}
