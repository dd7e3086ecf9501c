package dev.netmoor.it.lab;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** The exit status and output of a command. */
public record Output(List<String> command, int exitCode, String out, String err) {
    /** Returns the standard output without trailing whitespace, and fails unless the command exited with 0. */
    public String orFail() {
        if (exitCode != 0) {
            throw new AssertionError(
                    "%s exited with %d:%n%s%s".formatted(String.join(" ", command), exitCode, out, err));
        }
        return out.stripTrailing();
    }

    public JsonNode json() {
        return Json.parse(out);
    }
}
