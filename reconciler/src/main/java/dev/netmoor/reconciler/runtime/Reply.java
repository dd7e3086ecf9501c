package dev.netmoor.reconciler.runtime;

/** An answer to the runtime. A runtime of any release may ask, so the statuses and their meanings must not change. */
record Reply(int status, String body) {
    /** The container has settings, and the runtime is to ask again at once. */
    static final Reply AGAIN = new Reply(202, "");

    static Reply proceed(String body) {
        return new Reply(200, body);
    }

    static Reply refusal(String reason) {
        return new Reply(403, reason);
    }

    /** The runtime treats this like a daemon that is down, and prints the reason if it gives up. */
    static Reply undecided(String reason) {
        return new Reply(503, reason);
    }

    /** Leaves out the body, which may contain secrets. */
    @Override
    public String toString() {
        return "status " + status;
    }
}
