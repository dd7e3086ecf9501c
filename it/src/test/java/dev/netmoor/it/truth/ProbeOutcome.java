package dev.netmoor.it.truth;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.it.lab.Ip;
import java.util.List;

/**
 * A probe and its result.
 *
 * @param arrivals where the packet was seen, in order. With docker-proxy, it arrives at the host and at the container
 * @param verdict the answer of {@code netmoor why} for this probe
 */
record ProbeOutcome(Probe probe, boolean answered, List<Arrival> arrivals, JsonNode verdict) {
    /** @param forwarded whether the packet has the DSCP value that the gateway container sets */
    record Arrival(ProbedNamespace at, Ip source, int port, boolean forwarded) {
        @Override
        public String toString() {
            return "at " + at.name() + (port == 0 ? "" : ":" + port) + " from " + source
                    + (forwarded ? " through the gateway" : "");
        }
    }

    boolean isAnsweredBy(ProbedNamespace server) {
        return answered && arrivals.stream().anyMatch(arrival -> arrival.at().equals(server));
    }

    @Override
    public String toString() {
        return probe + " was " + (answered ? "" : "not ") + "answered, and arrived "
                + (arrivals.isEmpty() ? "nowhere" : arrivals);
    }
}
