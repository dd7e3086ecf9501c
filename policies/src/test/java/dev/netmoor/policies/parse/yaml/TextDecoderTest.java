package dev.netmoor.policies.parse.yaml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextDecoderTest {
    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsAnyLineBreaksWithOrWithoutAByteOrderMark(Charset charset) {
        String text = "# café 😀\nversion: 1\n";
        for (String mark : List.of("", "\uFEFF")) {
            for (String lineEnd : List.of("\n", "\r\n", "\r")) {
                assertThat(TextDecoder.decode("p", (mark + text.replace("\n", lineEnd)).getBytes(charset)))
                        .isEqualTo(text);
            }
        }
    }

    @Test
    void reportsTheLineWithALegacyEncoding() {
        assertThatThrownBy(
                        () -> TextDecoder.decode("p", "version: 1\r\n# café\n".getBytes(StandardCharsets.ISO_8859_1)))
                .hasMessage("p:2: this line is not valid UTF-8; save the file as UTF-8");
    }

    @Test
    void refusesUtf32AndFilesPastTheLimit() {
        assertThatThrownBy(() -> TextDecoder.decode("p", "version: 1".getBytes(Charset.forName("UTF-32LE"))))
                .hasMessageContaining("not text in UTF-8 or UTF-16");
        assertThatThrownBy(() -> TextDecoder.decode("p", new byte[TextDecoder.LARGEST_FILE + 1]))
                .hasMessageContaining("larger than 1 MiB");
    }
}
