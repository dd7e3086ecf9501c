package dev.netmoor.reconciler.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.hash.Hashing;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class JoinTokenTest {
    private static final JoinToken TOKEN = new JoinToken(
            Hashing.sha256().hashInt(1),
            "00112233445566778899aabbccddeeff",
            List.of(IpAddress.parse("192.0.2.11"), IpAddress.parse("10.0.0.5")));

    @Test
    void aTokenSurvivesMailAndEditors() {
        String text = TOKEN.text();
        assertThat(List.of(
                        text,
                        text.toUpperCase(Locale.ROOT),
                        "\uFEFF '" + text + "'\r\n",
                        text.substring(0, 50) + "\n  " + text.substring(50)))
                .map(JoinToken::parse)
                .containsOnly(TOKEN);
    }

    @Test
    void everyTypoAndEveryCutIsRefusedWithoutQuotingTheToken() {
        String text = TOKEN.text();
        for (int index = 0; index < text.length(); index++) {
            String start = text.substring(0, index);
            for (String wrong :
                    List.of(start, start + (text.charAt(index) == 'a' ? 'b' : 'a') + text.substring(index + 1))) {
                assertThatThrownBy(() -> JoinToken.parse(wrong))
                        .isInstanceOf(BadInputException.class)
                        .hasMessageNotContaining("netmoor1-");
            }
        }
    }
}
