package dev.netmoor.actuators.linux;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Set;

/** An O_PATH handle on a file. The file is not opened, so holding a FIFO or a device has no side effects. */
public final class Inode implements AutoCloseable {
    private static final int SYS_OPENAT2 = 437;
    private static final int AT_FDCWD = -100;
    private static final int AT_REMOVEDIR = 0x200;
    private static final int AT_EMPTY_PATH = 0x1000;
    private static final int O_RDONLY = 0;
    private static final int O_WRONLY = 1;
    private static final int O_RDWR = 2;
    private static final int O_CREAT_EXCL = 0xc0;
    private static final int O_NOCTTY = 0x100;
    private static final int O_NOFOLLOW = Syscalls.ARM64 ? 0x8000 : 0x20000;
    private static final int O_PATH = 0x200000;
    private static final int RESOLVE_NO_XDEV = 1;
    private static final int RESOLVE_NO_SYMLINKS = 4;
    private static final int RESOLVE_BENEATH = 8;
    private static final int STATX_BASIC_STATS = 0x7ff;
    private static final long TMPFS_MAGIC = 0x01021994;

    /** The types of tmpfs, ext4, XFS, Btrfs, ZFS, F2FS and overlayfs. */
    private static final Set<Long> LOCAL_FILE_SYSTEMS =
            Set.of(TMPFS_MAGIC, 0xef53L, 0x58465342L, 0x9123683eL, 0x2fc12fc1L, 0xf2f52010L, 0x794c7630L);

    private static final byte[] ITSELF = Syscalls.cString("");

    /** The result of statx. Two paths lead to the same file if both {@code device} and {@code number} are equal. */
    public record Status(int mode, int uid, int gid, long device, long number) {
        public boolean isRegular() {
            return (mode & 0170000) == 0100000;
        }

        public boolean isDirectory() {
            return (mode & 0170000) == 0040000;
        }

        public int permissions() {
            return mode & 07777;
        }

        public boolean isSameFile(Status other) {
            return device == other.device && number == other.number;
        }
    }

    private final Descriptor descriptor;
    private final String name;

    private Inode(Descriptor descriptor, String name) {
        this.descriptor = descriptor;
        this.name = name;
    }

    /** Follows symlinks, so no container may control any part of the path. */
    public static Inode at(String path) {
        return new Inode(open(path, AT_FDCWD, path, O_PATH, 0), path);
    }

    /** Fails with ELOOP if any part of the path is a symlink. */
    public static Inode withoutSymlinks(String path) {
        return new Inode(open(path, AT_FDCWD, path, O_PATH, RESOLVE_NO_SYMLINKS), path);
    }

    /**
     * Opens a file in one step, and fails with ELOOP if it is a symlink. This would open a device too, so no container may
     * control any part of the path.
     */
    public static OpenFile openToRead(String path) {
        return new OpenFile(
                open(path, AT_FDCWD, path, O_RDONLY | O_NOFOLLOW | O_NOCTTY | Syscalls.NON_BLOCKING, 0), path);
    }

    /** Returns the same handle with another name for error messages. */
    public Inode named(String shown) {
        return new Inode(descriptor, shown);
    }

    /** Looks up an entry of this directory. It fails with ELOOP for a symlink, and with EXDEV for a mount point. */
    public Inode child(String entry) {
        return child(entry, RESOLVE_NO_XDEV);
    }

    /** Works like {@link #child}, but the entry may be a mount point. */
    public Inode childOrMount(String entry) {
        return child(entry, 0);
    }

    private Inode child(String entry, int resolve) {
        int confined = resolve | RESOLVE_NO_SYMLINKS | RESOLVE_BENEATH;
        return new Inode(open(nameOf(entry), descriptor.number(), entry, O_PATH, confined), nameOf(entry));
    }

    /** Returns a path that leads to this exact file until the handle is closed. */
    public Path path() {
        return descriptor.path();
    }

    public Status status() {
        byte[] result = new byte[256];
        Syscalls.call(
                "examine " + name,
                libc -> libc.statx(descriptor.number(), ITSELF, AT_EMPTY_PATH, STATX_BASIC_STATS, result));
        ByteBuffer statx = ByteBuffer.wrap(result).order(ByteOrder.nativeOrder());
        return new Status(
                Short.toUnsignedInt(statx.getShort(28)),
                statx.getInt(20),
                statx.getInt(24),
                statx.getLong(136),
                statx.getLong(32));
    }

    public boolean isOnTmpfs() {
        return fileSystemType() == TMPFS_MAGIC;
    }

    /** Returns true only if it is known that no other machine or server process can change the file. */
    public boolean isOnLocalFileSystem() {
        return LOCAL_FILE_SYSTEMS.contains(fileSystemType());
    }

    private long fileSystemType() {
        byte[] result = new byte[256];
        Syscalls.call("examine " + name, libc -> libc.fstatfs(descriptor.number(), result));
        return ByteBuffer.wrap(result).order(ByteOrder.nativeOrder()).getLong(0);
    }

    /** The caller must check the file type first, because opening a FIFO or a device has side effects. */
    public OpenFile openToRead() {
        return reopen(O_RDONLY);
    }

    /** The caller must check the file type first, as for {@link #openToRead}. */
    public OpenFile openToEdit() {
        return reopen(O_RDWR);
    }

    private OpenFile reopen(int access) {
        // Without O_NONBLOCK, a container that takes a lease on the file would block this call for 45 s.
        return new OpenFile(open(name, AT_FDCWD, path().toString(), access | Syscalls.NON_BLOCKING, 0), name);
    }

    /** Creates a file with mode 0 in this directory. It fails if the name exists, even as a symlink. */
    public OpenFile create(String entry) {
        return new OpenFile(
                open(nameOf(entry), descriptor.number(), entry, O_WRONLY | O_CREAT_EXCL, RESOLVE_BENEATH),
                nameOf(entry));
    }

    public void makeDirectory(String entry, int permissions) {
        byte[] path = Syscalls.cString(entry);
        Syscalls.call("make " + nameOf(entry), libc -> libc.mkdirat(descriptor.number(), path, permissions));
    }

    public void rename(String from, String to) {
        if (isMountPoint(to)) {
            throw new ErrnoException("replace " + nameOf(to), Errno.EBUSY);
        }
        int fd = descriptor.number();
        Syscalls.call(
                "replace " + nameOf(to), libc -> libc.renameat(fd, Syscalls.cString(from), fd, Syscalls.cString(to)));
    }

    /** Removes an entry of any type if it exists. It fails for a directory that is not empty. */
    public void remove(String entry) {
        int result = unlink(entry, 0);
        if (result == -Errno.EISDIR) {
            result = unlink(entry, AT_REMOVEDIR);
        }
        if (result < 0 && result != -Errno.ENOENT) {
            throw new ErrnoException("remove " + nameOf(entry), -result);
        }
    }

    public void removeIfEmptyDirectory(String entry) {
        unlink(entry, AT_REMOVEDIR);
    }

    private int unlink(String entry, int flags) {
        return isMountPoint(entry)
                ? -Errno.EBUSY
                : Syscalls.attempt(libc -> libc.unlinkat(descriptor.number(), Syscalls.cString(entry), flags));
    }

    /** The kernel protects only the mount points in the caller's namespace, and would detach those of a container. */
    private boolean isMountPoint(String entry) {
        try {
            child(entry).close();
            return false;
        } catch (ErrnoException failure) {
            return failure.is(Errno.EXDEV);
        }
    }

    private String nameOf(String entry) {
        return name + "/" + entry;
    }

    private static Descriptor open(String shown, int directory, String path, int flags, int resolve) {
        byte[] how = Syscalls.struct(24)
                .putLong(flags | Syscalls.CLOSE_ON_EXEC)
                .putLong(0)
                .putLong(resolve)
                .array();
        return Descriptor.from(
                "open " + shown, libc -> libc.syscall(SYS_OPENAT2, directory, Syscalls.cString(path), how, how.length));
    }

    @Override
    public void close() {
        descriptor.close();
    }
}
