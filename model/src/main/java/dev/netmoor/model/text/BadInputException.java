package dev.netmoor.model.text;

/** Something that a user wrote cannot be used. The catcher knows the place; this knows the cause and the cure. */
public final class BadInputException extends RuntimeException {
    private final String reason;
    private final String cure;

    public BadInputException(String reason, String cure) {
        super(reason + "; " + cure, null, false, false);
        this.reason = reason;
        this.cure = cure;
    }

    public String reason() {
        return reason;
    }

    public String cure() {
        return cure;
    }
}
