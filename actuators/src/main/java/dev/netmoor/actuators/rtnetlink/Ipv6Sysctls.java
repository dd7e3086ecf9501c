package dev.netmoor.actuators.rtnetlink;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Inode;
import dev.netmoor.actuators.linux.OpenFile;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.actuators.netlink.Message;

/** The IPv6 sysctls of netmoor's devices. Netlink can read them, but only /proc can change them. */
final class Ipv6Sysctls {
    private static final int IFLA_AF_SPEC = 26;
    private static final int IFLA_INET6_CONF = 2;
    private static final int DEVCONF_DISABLE_IPV6 = 26;

    private Ipv6Sysctls() {}

    static boolean isEnabled(Message link) {
        int offset = DEVCONF_DISABLE_IPV6 * Integer.BYTES;
        return link.attributes(LinkEntry.HEADER)
                .nested(IFLA_AF_SPEC)
                .nested(Families.AF_INET6)
                .bytes(IFLA_INET6_CONF)
                .filter(array -> array.length > offset
                        && Syscalls.struct(array.length).put(array).getInt(offset) == 0)
                .isPresent();
    }

    /**
     * Turns off router advertisements, so that no container can become the host's router, and duplicate address
     * detection, which would delay each address by a second.
     */
    static void disableRaAndDad(String device) {
        write(device, "accept_ra", "0");
        write(device, "accept_dad", "0");
    }

    static void setEnabled(String device, boolean on) {
        write(device, "disable_ipv6", on ? "0" : "1");
    }

    /** Writes in the calling thread's namespace, and does nothing if the kernel has no IPv6. */
    private static void write(String device, String name, String value) {
        try (Inode inode = Inode.at("/proc/sys/net/ipv6/conf/" + device + "/" + name);
                OpenFile file = inode.openToEdit()) {
            file.write(value.getBytes(UTF_8), 0);
        } catch (ErrnoException failure) {
            if (!failure.is(Errno.ENOENT)) {
                throw failure;
            }
        }
    }
}
