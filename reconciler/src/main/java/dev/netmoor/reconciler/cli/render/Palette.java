package dev.netmoor.reconciler.cli.render;

import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.api.State;

/**
 * Renders text with or without colour. It escapes control characters first, so users' text cannot control the terminal.
 */
public enum Palette {
    PLAIN("PLAIN"),
    COLOUR("COLOUR");

    private final String wireName;

    Palette(String wireName) {
        this.wireName = wireName;
    }

    enum Tone {
        NORMAL(0),
        BOLD(1),
        FAINT(2),
        BAD(31),
        GOOD(32),
        WARNING(33);

        private final int code;

        Tone(int code) {
            this.code = code;
        }

        static Tone of(Change.Action action) {
            return switch (action) {
                case ADD -> GOOD;
                case REPLACE -> WARNING;
                case REMOVE -> BAD;
            };
        }

        static Tone of(Problem.Severity severity) {
            return switch (severity) {
                case NOTICE -> NORMAL;
                case PENDING -> WARNING;
                case ERROR -> BAD;
            };
        }

        static Tone of(State state) {
            return switch (state) {
                case CONVERGED -> GOOD;
                case PENDING -> WARNING;
                case FAILING -> BAD;
            };
        }
    }

    String paint(Tone tone, Object text) {
        String printable = Text.printable(text.toString());
        return this == PLAIN || tone == Tone.NORMAL || printable.isEmpty()
                ? printable
                : "\u001b[" + tone.code + "m" + printable + "\u001b[0m";
    }

    /** Returns the palette that a client names in its request. An unknown name selects plain text. */
    public static Palette named(String name) {
        return name.equals(COLOUR.wireName) ? COLOUR : PLAIN;
    }

    @Override
    public String toString() {
        return wireName;
    }
}
