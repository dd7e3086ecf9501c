package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.model.resource.networks.DeviceOption;
import java.util.Optional;

/** Reads and writes one option in a link message. Using netlink avoids the need for a writable /proc/sys. */
interface OptionCodec {
    static OptionCodec of(DeviceOption.Option option) {
        return switch (option) {
            case ROUTE_LOCALNET -> new Ipv4Setting(26, "route_localnet");
            case NF_CALL_IPTABLES -> new BridgeFiltering(36);
            case NF_CALL_IP6TABLES -> new BridgeFiltering(37);
            case HAIRPIN -> new PortSetting(4);
        };
    }

    /** Returns empty if the device does not have this option. */
    Optional<Integer> read(Attributes link);

    Attributes write(int value);

    /** Returns the file through which users change the option, if there is one. */
    default Optional<String> file(String device) {
        return Optional.empty();
    }

    /** Returns whether the option is polled every second. The full pass checks the others. */
    default boolean isPolled() {
        return true;
    }

    /** Prepares the kernel before the option is turned on. */
    default void prepare() {}

    private static Attributes nest(int type, Attributes inner) {
        return Attributes.builder().nested(type, inner).build();
    }

    /** One of net.ipv4.conf.DEVICE.*, by its number in linux/ip.h. */
    record Ipv4Setting(int number, String sysctl) implements OptionCodec {
        private static final int IFLA_AF_SPEC = 26;
        private static final int IFLA_INET_CONF = 1;

        /** The kernel reports these settings as an array, although it accepts them as attributes. */
        @Override
        public Optional<Integer> read(Attributes link) {
            return link.nested(IFLA_AF_SPEC)
                    .nested(Families.AF_INET)
                    .bytes(IFLA_INET_CONF)
                    .filter(array -> array.length >= number * Integer.BYTES)
                    .map(array -> Syscalls.struct(array.length).put(array).getInt((number - 1) * Integer.BYTES));
        }

        @Override
        public Attributes write(int value) {
            Attributes setting = Attributes.builder().u32(number, value).build();
            return nest(IFLA_AF_SPEC, nest(Families.AF_INET, nest(IFLA_INET_CONF, setting)));
        }

        @Override
        public Optional<String> file(String device) {
            return Optional.of("/proc/sys/net/ipv4/conf/" + device + "/" + sysctl);
        }
    }

    /** One of a bridge's nf_call options, by its number in linux/if_link.h. It reads as off without br_netfilter. */
    record BridgeFiltering(int number) implements OptionCodec {
        private static final int IFLA_INFO_KIND = 1;
        private static final int IFLA_INFO_DATA = 2;

        @Override
        public Optional<Integer> read(Attributes link) {
            Attributes info = link.nested(LinkEntry.IFLA_LINKINFO);
            return info.string(IFLA_INFO_KIND)
                    .filter("bridge"::equals)
                    .flatMap(kind -> info.nested(IFLA_INFO_DATA).u8(number))
                    .map(value -> value == 0 || BridgeNetfilter.isLoaded() ? value : 0);
        }

        @Override
        public Attributes write(int value) {
            Attributes setting = Attributes.builder().u8(number, value).build();
            return nest(
                    LinkEntry.IFLA_LINKINFO,
                    Attributes.builder()
                            .string(IFLA_INFO_KIND, "bridge")
                            .nested(IFLA_INFO_DATA, setting)
                            .build());
        }

        @Override
        public void prepare() {
            BridgeNetfilter.load();
        }
    }

    /** An option of a bridge port, by its number in linux/if_link.h. */
    record PortSetting(int number) implements OptionCodec {
        private static final int IFLA_INFO_SLAVE_KIND = 4;
        private static final int IFLA_INFO_SLAVE_DATA = 5;

        @Override
        public Optional<Integer> read(Attributes link) {
            Attributes info = link.nested(LinkEntry.IFLA_LINKINFO);
            return info.string(IFLA_INFO_SLAVE_KIND)
                    .filter("bridge"::equals)
                    .flatMap(kind -> info.nested(IFLA_INFO_SLAVE_DATA).u8(number));
        }

        @Override
        public Attributes write(int value) {
            return nest(
                    LinkEntry.IFLA_LINKINFO,
                    nest(
                            IFLA_INFO_SLAVE_DATA,
                            Attributes.builder().u8(number, value).build()));
        }

        @Override
        public boolean isPolled() {
            return false;
        }
    }
}
