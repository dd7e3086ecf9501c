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

    /** A list of the policy file, or a built-in one. Only firewall items can name it. */
    record AddressList(String name) implements Peer {
        public static final AddressList PRIVATE = new AddressList("private");
        public static final AddressList INTERNET = new AddressList("internet");

        public boolean isBuiltIn() {
            return equals(PRIVATE) || equals(INTERNET);
        }

        @Override
        public String toString() {
            return "@" + name;
        }
    }

    /** The containers on one network. Only firewall items can name it. */
    record OnNetwork(String name) implements Peer {
        @Override
        public String toString() {
            return "network:" + name;
        }
    }

    /**
     * The addresses that a container was given for a DNS name. Only {@code egress} can name it.
     *
     * @param pattern in lower case and without the final dot; a leading "*." stands for any names below the rest
     */
    record DnsName(String pattern) implements Peer {
        /** The name must be in lower case, without the final dot. */
        public boolean matches(String name) {
            return pattern.startsWith("*.") ? name.endsWith(pattern.substring(1)) : name.equals(pattern);
        }

        @Override
        public String toString() {
            return "dns:" + pattern;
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
