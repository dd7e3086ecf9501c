package dev.netmoor.actuators.sysctl;

import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Inode;
import dev.netmoor.actuators.linux.OpenFile;
import dev.netmoor.model.net.Family;
import java.util.List;
import java.util.stream.Stream;

/** Reads whether the calling thread's namespace forwards packets. */
public final class ForwardingSysctls {
    private ForwardingSysctls() {}

    /** Returns the families in which forwarding is off, including any that the kernel does not support. */
    public static List<Family> disabledFamilies() {
        return Stream.of(Family.values()).filter(ForwardingSysctls::isOff).toList();
    }

    private static boolean isOff(Family family) {
        try (OpenFile file =
                Inode.openToRead("/proc/sys/" + family.forwardingSysctl().replace('.', '/'))) {
            return SysctlActuator.valueOf(file).equals("0");
        } catch (ErrnoException failure) {
            if (failure.is(Errno.ENOENT)) {
                return true;
            }
            throw failure;
        }
    }
}
