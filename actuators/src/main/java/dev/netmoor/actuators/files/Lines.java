package dev.netmoor.actuators.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.List;

/** Splits a file into lines that give the same bytes when they are joined again. */
final class Lines {
    private Lines() {}

    /** Each line keeps its line end. Latin-1 maps each byte to one character, so the file's encoding does not matter. */
    static List<String> of(byte[] content) {
        String text = new String(content, ISO_8859_1);
        List<String> lines = new ArrayList<>();
        for (int start = 0, end; start < text.length(); start = end) {
            int lineEnd = text.indexOf('\n', start);
            end = lineEnd < 0 ? text.length() : lineEnd + 1;
            lines.add(text.substring(start, end));
        }
        return lines;
    }
}
