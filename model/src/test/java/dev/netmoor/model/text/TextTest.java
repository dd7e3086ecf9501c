package dev.netmoor.model.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TextTest {
    @Test
    void lineEndsAndEscapesAreSpelledOut() {
        assertThat(Text.printable("a\nb\033[31m$1\\")).isEqualTo("a\\u000ab\\u001b[31m$1\\");
    }

    @Test
    void aLongQuoteIsCutShort() {
        assertThat(Text.quoted("x".repeat(500))).isEqualTo('"' + "x".repeat(80) + "...\"");
    }
}
