package dev.netmoor.model.text;

/** Reports invalid user input with a cause and a cure. The code that catches it adds the place. */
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
