package dev.netmoor.model.net;

import com.fasterxml.jackson.annotation.JsonValue;

/** Which of a container's connections are meant: those that others open, or those that it opens. */
public enum Direction {
    INBOUND("inbound", "from"),
    OUTBOUND("outbound", "to");

    private final String wireName;
    private final String preposition;

    Direction(String wireName, String preposition) {
        this.wireName = wireName;
        this.preposition = preposition;
    }

    /** The word before the peer. */
    public String preposition() {
        return preposition;
    }

    @JsonValue
    @Override
    public String toString() {
        return wireName;
    }
}
