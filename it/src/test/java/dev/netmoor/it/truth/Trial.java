package dev.netmoor.it.truth;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.it.lab.Ip;
import java.util.List;

/**
 * A probe, with what became of it.
 *
 * @param arrivals in order; docker-proxy makes one at the host and another at the container
 * @param verdict what {@code netmoor why} said of it
 */
record Trial(Probe probe, boolean answered, List<Arrival> arrivals, JsonNode verdict) {
    /** @param forwarded whether it bears the mark of the gateway container */
    record Arrival(Station at, Ip source, int port, boolean forwarded) {
        @Override
        public String toString() {
            return "at " + at.name() + (port == 0 ? "" : ":" + port) + " from " + source
                    + (forwarded ? " through the gateway" : "");
        }
    }

    boolean isAnsweredBy(Station server) {
        return answered && arrivals.stream().anyMatch(arrival -> arrival.at().equals(server));
    }

    @Override
    public String toString() {
        return probe + " was " + (answered ? "" : "not ") + "answered, and arrived "
                + (arrivals.isEmpty() ? "nowhere" : arrivals);
    }
}
