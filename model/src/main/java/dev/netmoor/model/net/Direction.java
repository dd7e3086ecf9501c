package dev.netmoor.model.net;

import com.fasterxml.jackson.annotation.JsonValue;

/** Tells connections that others open to a container from those that the container opens. */
public enum Direction {
    INBOUND("inbound", "from"),
    OUTBOUND("outbound", "to");

    private final String wireName;
    private final String preposition;

    Direction(String wireName, String preposition) {
        this.wireName = wireName;
        this.preposition = preposition;
    }

    /** Returns the word that comes before the peer in a setting. */
    public String preposition() {
        return preposition;
    }

    @JsonValue
    @Override
    public String toString() {
        return wireName;
    }
}
