package dev.netmoor.model.host;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;
import java.util.List;

/**
 * Describes how Docker's nftables back end filters one family's traffic on one of its bridges.
 *
 * @param directFrom the only devices on which a packet addressed to a container may arrive, or empty for any device. No
 *     mark bypasses this rule, and it also drops replies.
 */
public record DockerBridge(
        @JsonProperty("name") String name,
        @JsonProperty("family") Family family,
        @JsonProperty("admission") Admission admission,
        @JsonProperty("directFrom") List<String> directFrom) {
    /** Which new connections Docker accepts, besides those to its published ports and those that icc allows. */
    public enum Admission {
        @JsonProperty("NONE")
        NONE,
        /** Docker accepts connections that carry netmoor's mark. */
        @JsonProperty("MARKED")
        MARKED,
        /**
         * The network is unprotected, so Docker accepts connections from any other device. With icc off, it still drops
         * those between the network's own containers.
         */
        @JsonProperty("FOREIGN")
        FOREIGN,
        @JsonProperty("MARKED_AND_FOREIGN")
        MARKED_AND_FOREIGN,
        /** Docker's filter rules are missing, so every connection passes. */
        @JsonProperty("ALL")
        ALL;

        public static Admission of(boolean marked, boolean foreign) {
            if (marked) {
                return foreign ? MARKED_AND_FOREIGN : MARKED;
            }
            return foreign ? FOREIGN : NONE;
        }
    }

    public DockerBridge {
        directFrom = List.copyOf(directFrom);
    }

    public boolean isFiltered() {
        return admission != Admission.ALL;
    }

    public boolean admitsMarked() {
        return admission != Admission.NONE && admission != Admission.FOREIGN;
    }

    public boolean admitsForeign() {
        return admission != Admission.NONE && admission != Admission.MARKED;
    }

    public boolean dropsDirectFrom(List<String> devices) {
        return !directFrom.isEmpty() && (devices.isEmpty() || !directFrom.containsAll(devices));
    }
}
