package dev.netmoor.model.settings;

import dev.netmoor.model.net.Cidr;

/** The other end that a setting names. {@code toString} gives the form that users write. */
public sealed interface Peer {
    /** The name of a container, of a service, or "service.project". */
    record Named(String name) implements Peer {
        @Override
        public String toString() {
            return name;
        }
    }

    record Labelled(String key, String value) implements Peer {
        @Override
        public String toString() {
            return "label:" + key + "=" + value;
        }
    }

    /** A single address or a CIDR block. */
    record Addresses(Cidr block) implements Peer {
        @Override
        public String toString() {
            return block.brief();
        }
    }

    enum Keyword implements Peer {
        HOST("host"),
        ANY("any");

        private final String wireName;

        Keyword(String wireName) {
            this.wireName = wireName;
        }

        @Override
        public String toString() {
            return wireName;
        }
    }
}
