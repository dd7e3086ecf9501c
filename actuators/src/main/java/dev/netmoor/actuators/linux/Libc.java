package dev.netmoor.actuators.linux;

import java.nio.ByteBuffer;
import jnr.ffi.annotations.In;
import jnr.ffi.annotations.Out;

/** The functions of the C library. Call them through {@link Syscalls}. */
public interface Libc {
    int close(int fd);

    long read(int fd, @Out ByteBuffer buffer, long size);

    long write(int fd, @In byte[] bytes, long size);

    long pread(int fd, @Out ByteBuffer buffer, long size, long offset);

    long pwrite(int fd, @In byte[] bytes, long size, long offset);

    int fcntl(int fd, int command, long argument);

    int ioctl(int fd, long request, byte[] argument);

    int ftruncate(int fd, long size);

    int fchmod(int fd, int mode);

    int statx(int directory, @In byte[] path, int flags, int mask, @Out byte[] result);

    int fstatfs(int fd, @Out byte[] result);

    int mkdirat(int directory, @In byte[] name, int mode);

    int unlinkat(int directory, @In byte[] name, int flags);

    int renameat(int fromDirectory, @In byte[] from, int toDirectory, @In byte[] to);

    int setfsuid(int uid);

    int setfsgid(int gid);

    int socket(int domain, int type, int protocol);

    int bind(int fd, @In byte[] address, int size);

    int connect(int fd, @In byte[] address, int size);

    int getsockname(int fd, @Out byte[] address, int[] size);

    int setsockopt(int fd, int level, int name, @In byte[] value, int size);

    long send(int fd, @In byte[] bytes, long size, int flags);

    long sendto(int fd, @In byte[] bytes, long size, int flags, @In byte[] address, int addressSize);

    long recv(int fd, @Out ByteBuffer buffer, long size, int flags);

    int poll(byte[] descriptors, long count, int milliseconds);

    int setns(int fd, int type);

    int unshare(int flags);

    int eventfd(int initial, int flags);

    int epoll_create1(int flags);

    int epoll_ctl(int epoll, int operation, int fd, @In byte[] event);

    int epoll_wait(int epoll, @Out byte[] events, int count, int milliseconds);

    int inotify_init1(int flags);

    int inotify_add_watch(int fd, @In byte[] path, int mask);

    int inotify_rm_watch(int fd, int watch);

    /** This overload is for pidfd_open, which older C libraries do not wrap. */
    long syscall(long number, long first, long second);

    /** This overload is for pidfd_send_signal. */
    long syscall(long number, long first, long second, long third, long fourth);

    /** This overload is for openat2. */
    long syscall(long number, long directory, @In byte[] path, @In byte[] how, long size);

    String strerror(int errno);
}
