package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;

/** A pattern in which * stands for any text and ? for one character. Matching never backtracks far. */
public record Glob(@JsonProperty("pattern") String pattern) {
    public boolean matches(String text) {
        int inPattern = 0;
        int inText = 0;
        int lastStar = -1;
        int coveredByStar = 0;
        while (inText < text.length()) {
            boolean more = inPattern < pattern.length();
            if (more && pattern.charAt(inPattern) == '*') {
                lastStar = inPattern++;
                coveredByStar = inText;
            } else if (more && (pattern.charAt(inPattern) == '?' || pattern.charAt(inPattern) == text.charAt(inText))) {
                inPattern++;
                inText++;
            } else if (lastStar >= 0) {
                inPattern = lastStar + 1;
                inText = ++coveredByStar;
            } else {
                return false;
            }
        }
        return pattern.chars().skip(inPattern).allMatch(character -> character == '*');
    }

    public boolean hasWildcard() {
        return pattern.contains("*") || pattern.contains("?");
    }

    @Override
    public String toString() {
        return pattern;
    }
}
