package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.text.Text;
import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import org.apache.commons.text.similarity.DamerauLevenshteinDistance;

/** Guesses which known word a mistyped one was meant to be. */
public final class Spelling {
    private static final int MOST_SLIPS = 2;
    private static final int LETTERS_PER_SLIP = 3;
    private static final DamerauLevenshteinDistance DISTANCE = new DamerauLevenshteinDistance();

    private Spelling() {}

    /** "did you mean ...?" if a known word is close, and otherwise the given cure. */
    public static String cure(String word, Collection<String> known, String otherwise) {
        return closest(word, known)
                .map(meant -> "did you mean " + Text.quoted(meant) + "?")
                .orElse(otherwise);
    }

    public static Optional<String> closest(String word, Collection<String> known) {
        return known.stream()
                .filter(candidate -> Math.abs(candidate.length() - word.length()) <= MOST_SLIPS)
                .filter(candidate -> DISTANCE.apply(word, candidate) <= slipsAllowed(candidate))
                .min(Comparator.comparing(candidate -> DISTANCE.apply(word, candidate)));
    }

    /** Returns the known word that is most like this one, however different it is. */
    public static Optional<String> nearest(String word, Collection<String> known) {
        return known.stream().sorted().min(Comparator.comparing(candidate -> DISTANCE.apply(word, candidate)));
    }

    private static int slipsAllowed(String candidate) {
        return Math.min(MOST_SLIPS, Math.max(1, candidate.length() / LETTERS_PER_SLIP));
    }
}
