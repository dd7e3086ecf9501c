package dev.netmoor.model.resource.templates;

import com.fasterxml.jackson.annotation.JsonValue;

/** The signals that make servers reload or restart, with their Linux numbers. */
public enum Signal {
    HUP("HUP", 1),
    INT("INT", 2),
    QUIT("QUIT", 3),
    USR1("USR1", 10),
    USR2("USR2", 12),
    TERM("TERM", 15),
    WINCH("WINCH", 28);

    private final String wireName;
    private final int number;

    Signal(String wireName, int number) {
        this.wireName = wireName;
        this.number = number;
    }

    public int number() {
        return number;
    }

    @JsonValue
    @Override
    public String toString() {
        return wireName;
    }
}
