package dev.netmoor.actuators.nftables;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Syscalls;
import java.nio.file.Path;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import jnr.ffi.LibraryLoader;
import jnr.ffi.LibraryOption;
import jnr.ffi.Pointer;
import org.jspecify.annotations.Nullable;

/**
 * A libnftables context, which acts on the network namespace of the thread that created it. Only one thread at a time
 * may use it.
 */
final class Libnftables implements AutoCloseable {
    private static final String SONAME = "libnftables.so.1";
    private static final Pattern ERROR = Pattern.compile("(?::([0-9]{1,9}):[0-9-]+: )?Error: (.*)");

    /** The library's C functions. The interface is public only because jnr-ffi must implement it. */
    public interface Functions {
        @Nullable
        Pointer nft_ctx_new(int flags);

        void nft_ctx_free(Pointer context);

        int nft_ctx_buffer_output(Pointer context);

        int nft_ctx_buffer_error(Pointer context);

        String nft_ctx_get_error_buffer(Pointer context);

        void nft_ctx_set_dry_run(Pointer context, boolean dry);

        int nft_run_cmd_from_buffer(Pointer context, byte[] commands);

        int nft_run_cmd_from_filename(Pointer context, String file);
    }

    private static final Supplier<Functions> LIBRARY = Suppliers.memoize(() -> load(SONAME));

    private final Functions library = LIBRARY.get();
    private final Pointer context;

    /**
     * The caller must have opened a netfilter socket successfully before, and a descriptor below 1024 must be free. See
     * {@link IsolatedNftCall}.
     */
    Libnftables() {
        context = requireNonNull(library.nft_ctx_new(0));
        library.nft_ctx_buffer_output(context);
        library.nft_ctx_buffer_error(context);
    }

    /** Throws {@link ActuatorException} unless the library can be loaded. */
    static void checkInstalled() {
        requireNonNull(LIBRARY.get());
    }

    static Functions load(String soname) {
        try {
            return LibraryLoader.create(Functions.class)
                    .option(LibraryOption.IgnoreError, true)
                    .failImmediately()
                    .load(soname);
        } catch (UnsatisfiedLinkError missing) {
            throw new ActuatorException(
                    soname + " cannot be loaded",
                    "install the package libnftables1 (Debian, Ubuntu) or nftables (others)",
                    missing);
        }
    }

    /** Turns on dry-run mode, in which the kernel checks each transaction and then aborts it. */
    Libnftables dryRun() {
        library.nft_ctx_set_dry_run(context, true);
        return this;
    }

    /** Runs the commands as one transaction. They are passed as UTF-8 in any locale, because device names are. */
    void run(String commands) {
        checkStatus(library.nft_run_cmd_from_buffer(context, Syscalls.cString(commands)));
    }

    /** Runs a file as one transaction. The library reports the refused line only for a file. */
    void run(Path file) {
        checkStatus(library.nft_run_cmd_from_filename(context, file.toString()));
    }

    private void checkStatus(int status) {
        String errors = library.nft_ctx_get_error_buffer(context); // Reading the buffer also clears it.
        if (status == 0) {
            return;
        }
        Matcher error = ERROR.matcher(errors);
        if (!error.find()) {
            throw new RefusalException(errors.lines().findFirst().orElse("the library gave no reason"), 0);
        }
        throw new RefusalException(error.group(2), error.group(1) == null ? 0 : Integer.parseInt(error.group(1)));
    }

    @Override
    public void close() {
        library.nft_ctx_free(context);
    }
}
