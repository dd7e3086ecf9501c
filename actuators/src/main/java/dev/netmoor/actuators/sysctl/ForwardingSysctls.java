package dev.netmoor.actuators.sysctl;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Inode;
import dev.netmoor.actuators.linux.OpenFile;
import dev.netmoor.model.net.Family;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads whether the calling thread's namespace forwards packets. It keeps the files open, because they are polled. */
public final class ForwardingSysctls implements AutoCloseable {
    private static final int LONGEST_VALUE = 16;

    private final Map<Family, OpenFile> files = new EnumMap<>(Family.class);

    /** Returns the families in which forwarding is off, including any that the kernel does not support. */
    public List<Family> disabledFamilies() {
        return Stream.of(Family.values()).filter(this::isOff).toList();
    }

    private boolean isOff(Family family) {
        try {
            OpenFile file = files.computeIfAbsent(family, ForwardingSysctls::open);
            return new String(file.read(LONGEST_VALUE).orElse(new byte[0]), UTF_8)
                    .strip()
                    .equals("0");
        } catch (ErrnoException failure) {
            if (failure.is(Errno.ENOENT)) {
                return true;
            }
            throw failure;
        }
    }

    private static OpenFile open(Family family) {
        try (Inode inode = Inode.at("/proc/sys/" + family.forwardingSysctl().replace('.', '/'))) {
            return inode.openToRead();
        }
    }

    @Override
    public void close() {
        files.values().forEach(OpenFile::close);
    }
}
