package dev.netmoor.model.resource.tables;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;

/** An iptables chain that belongs to Docker or is built in. */
public record Chain(
        @JsonProperty("family") Family family,
        @JsonProperty("name") Name name) {
    public enum Name {
        @JsonProperty("DOCKER_USER")
        DOCKER_USER("filter", "DOCKER-USER"),
        /** This chain matters only while it runs before DOCKER-USER, as after a live restore of Docker 20.10. */
        @JsonProperty("DOCKER_ISOLATION")
        DOCKER_ISOLATION("filter", "DOCKER-ISOLATION-STAGE-2"),
        @JsonProperty("FORWARD")
        FORWARD("filter", "FORWARD"),
        @JsonProperty("NAT_PREROUTING")
        NAT_PREROUTING("nat", "PREROUTING"),
        @JsonProperty("RAW_PREROUTING")
        RAW_PREROUTING("raw", "PREROUTING");

        private final String table;
        private final String chain;

        Name(String table, String chain) {
            this.table = table;
            this.chain = chain;
        }

        public boolean isBuiltIn() {
            return this != DOCKER_USER && this != DOCKER_ISOLATION;
        }

        public String table() {
            return table;
        }

        public String chain() {
            return chain;
        }
    }

    @Override
    public String toString() {
        return family + " " + name.table + " " + name.chain;
    }
}
