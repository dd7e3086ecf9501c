package dev.netmoor.model.net;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.Arrays;
import java.util.Optional;

/** A transport protocol that has ports, in the order that Docker sorts them for link variables. */
public enum Protocol {
    TCP("tcp", 6),
    SCTP("sctp", 132),
    UDP("udp", 17);

    private final String wireName;
    private final int number;

    Protocol(String wireName, int number) {
        this.wireName = wireName;
        this.number = number;
    }

    @JsonCreator
    public static Protocol parse(String text) {
        for (Protocol protocol : values()) {
            if (protocol.wireName.equalsIgnoreCase(text)) {
                return protocol;
            }
        }
        throw new BadInputException(Text.quoted(text) + " is not a protocol", "write tcp, udp or sctp");
    }

    public static Optional<Protocol> withNumber(int number) {
        return Arrays.stream(values())
                .filter(protocol -> protocol.number == number)
                .findFirst();
    }

    /** Returns the protocol number used in IP headers. */
    public int number() {
        return number;
    }

    @JsonValue
    @Override
    public String toString() {
        return wireName;
    }
}
