package dev.netmoor.actuators.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Splitter;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.links.HostsBlock;
import dev.netmoor.model.text.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Splits a hosts file into netmoor's lines and the rest, which is kept byte for byte. netmoor's lines are the markers,
 * the lines between them, and entries with its tag. The tag identifies an entry if a marker is lost.
 */
final class HostsText {
    private static final String TAG = " # " + Marks.NAME;
    /** This marker records that netmoor also added the line end before the block. */
    private static final String BEGIN_AFTER_OPEN_LINE = Marks.HOSTS_BEGIN + " (the line above had no line end)";

    private static final Pattern NAME = Pattern.compile("[!-~&&[^#]]+");

    private final String whole;
    private final StringBuilder above = new StringBuilder();
    private final StringBuilder below = new StringBuilder();
    private final List<HostsBlock.Entry> entries = new ArrayList<>();
    private boolean found;

    HostsText(byte[] content) {
        String[] lines = Lines.of(content).toArray(String[]::new);
        BitSet ours = ourLines(lines);
        for (int i = 0; i < lines.length; i++) {
            if (ours.get(i)) {
                found = true;
                entry(lines[i]).ifPresent(entries::add);
            } else {
                (found ? below : above).append(lines[i]);
            }
        }
        int first = ours.nextSetBit(0);
        if (found && lines[first].strip().equals(BEGIN_AFTER_OPEN_LINE)) {
            if (!below.isEmpty()) {
                // Once lines follow the block, the note on the first marker is obsolete, and must not cause a rewrite.
                lines[first] = lines[first].replace(BEGIN_AFTER_OPEN_LINE, Marks.HOSTS_BEGIN);
            } else if (!above.isEmpty()) {
                above.setLength(above.length() - 1);
            }
        }
        whole = String.join("", lines);
    }

    Optional<HostsBlock> block() {
        if (!found) {
            return Optional.empty();
        }
        return Optional.of(new HostsBlock(entries, render(entries).equals(whole)));
    }

    /** Returns the file with exactly one block, at the position of the first existing block or else at the end. */
    byte[] with(List<HostsBlock.Entry> desired) {
        for (HostsBlock.Entry entry : desired) {
            if (!areValid(entry.names())) {
                throw new ActuatorException(
                        Text.quoted(entry.toString()) + " is not valid in a hosts file",
                        "use names of letters, digits, dots and hyphens");
            }
        }
        return render(desired).getBytes(ISO_8859_1);
    }

    byte[] withoutBlock() {
        return (above.toString() + below).getBytes(ISO_8859_1);
    }

    private String render(List<HostsBlock.Entry> desired) {
        boolean openLine = !above.isEmpty() && above.charAt(above.length() - 1) != '\n';
        StringBuilder text = new StringBuilder(above);
        text.append(openLine ? '\n' + BEGIN_AFTER_OPEN_LINE : Marks.HOSTS_BEGIN).append('\n');
        for (HostsBlock.Entry entry : desired) {
            // The line has no tab, because dockerd finds the lines that it edits by a tab before the name.
            text.append(entry.address() + " " + String.join(" ", entry.names()) + TAG + "\n");
        }
        return text.append(Marks.HOSTS_END).append('\n').append(below).toString();
    }

    private static BitSet ourLines(String[] lines) {
        BitSet ours = new BitSet();
        int begin = -1;
        for (int i = 0; i < lines.length; i++) {
            String line = lines[i].strip();
            if (line.equals(Marks.HOSTS_BEGIN) || line.equals(BEGIN_AFTER_OPEN_LINE)) {
                begin = i;
                ours.set(i);
            } else if (line.equals(Marks.HOSTS_END)) {
                ours.set(begin < 0 ? i : begin, i + 1);
                begin = -1;
            } else if (entry(line).isPresent()) {
                ours.set(i);
            }
        }
        return ours;
    }

    private static Optional<HostsBlock.Entry> entry(String line) {
        String text = line.strip();
        if (!text.endsWith(TAG)) {
            return Optional.empty();
        }
        List<String> words = Splitter.on(' ').splitToList(text.substring(0, text.length() - TAG.length()));
        List<String> names = words.subList(1, words.size());
        return areValid(names)
                ? IpAddress.tryParse(words.get(0)).map(address -> new HostsBlock.Entry(address, names))
                : Optional.empty();
    }

    private static boolean areValid(List<String> names) {
        return !names.isEmpty() && names.stream().allMatch(NAME.asMatchPredicate());
    }
}
