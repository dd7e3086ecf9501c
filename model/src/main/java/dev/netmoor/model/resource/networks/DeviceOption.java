package dev.netmoor.model.resource.networks;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.resource.Resource;

/** An on/off option of a device. It cannot carry a mark, so it is ours while {@link Originals} has its old value. */
public record DeviceOption(
        @JsonProperty("device") String device,
        @JsonProperty("option") Option option,
        @JsonProperty("on") boolean on) implements Resource {
    public enum Option {
        /** Lets packets from 127.0.0.1 leave through this device. */
        @JsonProperty("ROUTE_LOCALNET")
        ROUTE_LOCALNET("route_localnet"),
        /** Passes a bridge's IPv4 frames through the firewall. */
        @JsonProperty("NF_CALL_IPTABLES")
        NF_CALL_IPTABLES("nf_call_iptables"),
        /** Passes a bridge's IPv6 frames through the firewall. */
        @JsonProperty("NF_CALL_IP6TABLES")
        NF_CALL_IP6TABLES("nf_call_ip6tables"),
        /** Lets a bridge send a frame back out of the port on which it arrived. */
        @JsonProperty("HAIRPIN")
        HAIRPIN("hairpin");

        private final String wireName;

        Option(String wireName) {
            this.wireName = wireName;
        }

        @Override
        public String toString() {
            return wireName;
        }
    }

    @Override
    public Kind kind() {
        return Kind.OPTION;
    }

    /** The key is also the option's name in {@link Originals}. */
    @Override
    public String key() {
        return device + "/" + option;
    }

    @Override
    public String toString() {
        return "option " + option + (on ? " on" : " off") + " dev " + device;
    }
}
