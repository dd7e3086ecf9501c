package dev.netmoor.actuators.rtnetlink;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Bytes;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.model.text.Text;
import java.util.List;
import java.util.Optional;

/** Looks up the devices of one namespace. Nothing is cached, because names and indexes can change at any time. */
final class Links {
    private static final int LONGEST_NAME = 15;
    private static final int SIOCGIFNAME = 0x8910;
    private static final int IFREQ_SIZE = 40;

    private final NetlinkSocket socket;

    Links(NetlinkSocket socket) {
        this.socket = socket;
    }

    List<LinkEntry> all() {
        return socket.dump(LinkEntry.query(0), LinkEntry::decode);
    }

    /** The kernel filters by type only if it knows the type, so the replies are filtered again. */
    List<LinkEntry> ofType(String type) {
        return socket.dump(
                LinkEntry.queryAll(type),
                message -> LinkEntry.decode(message).filter(link -> link.type().equals(type)));
    }

    Optional<LinkEntry> at(int index) {
        return describe(index).flatMap(LinkEntry::decode);
    }

    /** This uses an ioctl, because netlink would describe the whole device. */
    Optional<String> nameAt(int index) {
        byte[] request =
                Syscalls.struct(IFREQ_SIZE).putInt(LONGEST_NAME + 1, index).array();
        int result = Syscalls.attempt(libc -> libc.ioctl(socket.descriptor().number(), SIOCGIFNAME, request));
        if (result == -Errno.ENODEV) {
            return Optional.empty();
        }
        if (result < 0) {
            throw new ErrnoException("name device " + index, -result);
        }
        return Optional.of(new String(request, 0, Bytes.indexOf(request, (byte) 0), UTF_8));
    }

    Optional<LinkEntry> named(String name) {
        return describe(name).flatMap(LinkEntry::decode);
    }

    LinkEntry require(String name) {
        return named(name).orElseThrow(() -> missing(name));
    }

    /** Returns the kernel's full message about the device. */
    Optional<Message> describe(String name) {
        boolean possible = !name.isEmpty() && name.getBytes(UTF_8).length <= LONGEST_NAME;
        return possible ? socket.find(LinkEntry.query(name)) : Optional.empty();
    }

    Optional<Message> describe(int index) {
        return socket.find(LinkEntry.query(index));
    }

    static ActuatorException missing(String name) {
        return new ActuatorException("there is no device " + Text.quoted(name), "create the device, or name another");
    }
}
