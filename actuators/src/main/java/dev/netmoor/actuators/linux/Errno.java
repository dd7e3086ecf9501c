package dev.netmoor.actuators.linux;

/** The error numbers that netmoor handles, and the cure to suggest for each. */
public final class Errno {
    public static final int EPERM = 1;
    public static final int ENOENT = 2;
    public static final int ESRCH = 3;
    public static final int EINTR = 4;
    public static final int EAGAIN = 11;
    public static final int ENOMEM = 12;
    public static final int EACCES = 13;
    public static final int EBUSY = 16;
    public static final int EEXIST = 17;
    public static final int EXDEV = 18;
    public static final int ENODEV = 19;
    public static final int EISDIR = 21;
    public static final int EINVAL = 22;
    public static final int ENFILE = 23;
    public static final int EMFILE = 24;
    public static final int ENOSPC = 28;
    public static final int EROFS = 30;
    public static final int ENOSYS = 38;
    public static final int ENOTEMPTY = 39;
    public static final int ELOOP = 40;
    public static final int EPROTONOSUPPORT = 93;
    public static final int EOPNOTSUPP = 95;
    public static final int EAFNOSUPPORT = 97;
    public static final int EADDRNOTAVAIL = 99;
    public static final int ENETDOWN = 100;
    public static final int ENETUNREACH = 101;
    public static final int ENOBUFS = 105;
    public static final int EHOSTUNREACH = 113;

    private Errno() {}

    static String cure(int errno) {
        return switch (errno) {
            case EPERM, EACCES -> "run netmoor as root, and check that no security profile confines it";
            case ENOENT, ESRCH, ENODEV -> "check that the file, device or process exists";
            case EEXIST, EISDIR, ENOTEMPTY, ELOOP, EXDEV, EBUSY -> "remove what is in the way, or change the setting";
            case ENOMEM, ENOBUFS -> "free some memory";
            case ENFILE, EMFILE -> "raise the limit on open files";
            case ENOSPC -> "free some space";
            case EROFS -> "make that file system writable";
            case ENOSYS -> "use Linux 5.6 or later";
            case EPROTONOSUPPORT, EOPNOTSUPP, EAFNOSUPPORT ->
                "load the kernel module for this feature, or change the setting";
            case ENETDOWN -> "bring the device up";
            case ENETUNREACH, EHOSTUNREACH -> "use a gateway on a directly connected network that is up";
            case EINVAL -> "check the setting";
            default -> "if the error persists, look in the kernel's log (dmesg)";
        };
    }
}
