package dev.netmoor.actuators.nftables;

import com.google.common.base.Suppliers;
import com.google.common.primitives.Bytes;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Namespaces;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.model.text.Text;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Keeps libnftables from crashing the daemon. Since version 1.1.2, nft records a set's type in a form that crashes
 * earlier libraries, and they read every set in the namespace before each transaction. Only one thread at a time may
 * use this class.
 */
final class CrashingSets {
    static final int SET_USERDATA = 13;
    private static final Set<Integer> TYPEOF_KEY_AND_DATA = Set.of(3, 4);
    private static final int TYPEOF_EXPRESSION = 0;
    private static final int EXPR_VALUE = 4;

    private static final Supplier<Boolean> LIBRARY_WRITES_NEW_FORM =
            Suppliers.memoize(CrashingSets::libraryWritesNewForm);

    /** Distributions patch earlier libraries without changing the version, so only a test can tell. */
    private static final Supplier<Boolean> LIBRARY_SURVIVES =
            Suppliers.memoizeWithExpiration(CrashTrial::survives, Duration.ofMinutes(5));

    private final NftablesReader reader;
    private int safeGeneration = -1;

    CrashingSets(NftablesReader reader) {
        this.reader = reader;
    }

    /** Throws {@link ActuatorException} if the library would crash now. */
    void check() {
        int generation = reader.generation();
        if (generation == safeGeneration) {
            return;
        }
        Libnftables.checkInstalled();
        Optional<Attributes> found =
                reader.allSets().stream().filter(CrashingSets::isInNewForm).findFirst();
        if (found.isPresent() && !LIBRARY_WRITES_NEW_FORM.get() && !LIBRARY_SURVIVES.get()) {
            throw new ActuatorException(
                    "this libnftables crashes on the set "
                            + Text.quoted(
                                    found.get().string(NftablesReader.SET_NAME).orElse(""))
                            + " of the table "
                            + Text.quoted(
                                    found.get().string(NftablesReader.TABLE).orElse(""))
                            + ", which a later nft wrote",
                    "install libnftables 1.1.2 or later and restart netmoor, or delete that table with the nft that wrote it");
        }
        safeGeneration = generation;
    }

    /** Skips the next check, because a transaction of netmoor's own library cannot add such a set. */
    void noteOwnCommit() {
        int generation = reader.generation();
        if (generation == safeGeneration + 1) {
            safeGeneration = generation;
        }
    }

    private static boolean libraryWritesNewForm() {
        return Namespaces.inTemporary(() -> {
            try (NftablesReader scratch = new NftablesReader()) {
                IsolatedNftCall.run(library -> library.run("table inet trial { set plain { type ipv4_addr; }; }"));
                return scratch.allSets().stream().anyMatch(CrashingSets::isInNewForm);
            }
        });
    }

    private static boolean isInNewForm(Attributes set) {
        byte[] userdata = set.bytes(SET_USERDATA).orElse(new byte[0]);
        return TYPEOF_KEY_AND_DATA.stream()
                .flatMap(type -> UserData.entry(userdata, type).stream())
                .flatMap(typeof -> UserData.entry(typeof, TYPEOF_EXPRESSION).stream())
                .anyMatch(expression -> Arrays.equals(expression, valueExpression()));
    }

    /** Returns user data in the form that crashes earlier libraries. */
    static byte[] example() {
        return Bytes.concat(new byte[] {3, 8, TYPEOF_EXPRESSION, 4}, valueExpression(), new byte[] {1, 0});
    }

    private static byte[] valueExpression() {
        return Syscalls.struct(4).putInt(EXPR_VALUE).array();
    }
}
