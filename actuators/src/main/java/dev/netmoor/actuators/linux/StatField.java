package dev.netmoor.actuators.linux;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;

/** The numbers that netmoor reads from a thread's stat file in /proc. */
enum StatField {
    FLAGS(6),
    THREAD_COUNT(17),
    /** In hundredths of a second since the boot. */
    START_TIME(19);

    private static final int LONGEST_STAT = 1024;

    /** This is counted from the field after the command name. */
    private final int index;

    StatField(int index) {
        this.index = index;
    }

    /** Returns empty if the thread is gone. The process chooses its command name, which may contain any character. */
    Optional<Long> of(int pid, int thread) {
        try (InputStream file = new FileInputStream("/proc/" + pid + "/task/" + thread + "/stat")) {
            byte[] bytes = new byte[LONGEST_STAT];
            String stat = new String(bytes, 0, Math.max(0, file.read(bytes)), ISO_8859_1);
            int before = stat.indexOf(' ', stat.lastIndexOf(')'));
            for (int skipped = 0; skipped < index && before >= 0; skipped++) {
                before = stat.indexOf(' ', before + 1);
            }
            int end = stat.indexOf(' ', before + 1);
            return before < 0 || end < 0 ? Optional.empty() : Optional.of(Long.parseLong(stat, before + 1, end, 10));
        } catch (IOException gone) {
            return Optional.empty();
        }
    }
}
