package dev.netmoor.model.host;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;
import java.util.List;

/**
 * What the rules of Docker's nftables back end do to one family's traffic on one of its bridges.
 *
 * @param directFrom the only devices by which a packet may arrive that is addressed to one of its containers; empty if
 *     any will do. No mark leads past this rule, and it drops replies too.
 */
public record DockerBridge(
        @JsonProperty("name") String name,
        @JsonProperty("family") Family family,
        @JsonProperty("admission") Admission admission,
        @JsonProperty("directFrom") List<String> directFrom) {
    /** Which new connections Docker lets in, besides those to its own published ports and those that icc allows. */
    public enum Admission {
        @JsonProperty("NONE")
        NONE,
        /** Those with netmoor's mark. */
        @JsonProperty("MARKED")
        MARKED,
        /** Those from any other device: the network is unprotected. With icc off, its own containers get none. */
        @JsonProperty("FOREIGN")
        FOREIGN,
        @JsonProperty("MARKED_AND_FOREIGN")
        MARKED_AND_FOREIGN,
        /** The rules that would filter them are gone. */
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
