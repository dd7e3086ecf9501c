package dev.netmoor.model.flows;

import com.fasterxml.jackson.annotation.JsonValue;

/** What netmoor's firewall did with the first packet of a connection. */
public enum Verdict {
    ALLOWED("allowed"),
    DROPPED("dropped"),
    /** The packet passed only because of {@code firewall: audit}. */
    AUDITED("audited");

    private final String wireName;

    Verdict(String wireName) {
        this.wireName = wireName;
    }

    @JsonValue
    @Override
    public String toString() {
        return wireName;
    }
}
