package dev.netmoor.reconciler.cloud.neutron;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CloudsFileTest {
    private static final String TEXT = "clouds:\r\n  lab:\r\n    auth: {username: admin, password: 0123}\r\n";

    @TempDir
    Path home;

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileIsReadAsAnyEditorSavesIt(String charset) throws IOException {
        write("clouds.yaml", ("\uFEFF" + TEXT).getBytes(charset));

        assertThat(read("lab").required("auth", "password")).isEqualTo("0123");
    }

    @Test
    void theSecureFileOverridesTheOther() throws IOException {
        write("clouds.yaml", TEXT.getBytes(UTF_8));
        write("secure.yml", "clouds: {lab: {auth: {password: other}}}".getBytes(UTF_8));

        assertThat(read("lab").text("auth", "password")).contains("other");
        assertThat(read("lab").text("auth", "username")).contains("admin");
    }

    @Test
    void anErrorNamesItsPlaceAndQuotesNoSecret() throws IOException {
        write("clouds.yaml", TEXT.getBytes(UTF_8));
        assertThatThrownBy(() -> read("prod")).hasMessageContainingAll("clouds.yaml has no cloud", "prod");
        assertThatThrownBy(() -> read("lab").required("auth", "auth_url")).hasMessageContaining("lacks auth.auth_url");

        write("clouds.yaml", "clouds:\n  lab:\n    password: *hunter2\n".getBytes(UTF_8));
        assertThatThrownBy(() -> read("lab"))
                .hasMessageContaining("clouds.yaml:3")
                .hasMessageNotContaining("hunter2")
                .hasNoCause();
    }

    private void write(String name, byte[] content) throws IOException {
        Files.write(Files.createDirectories(home.resolve(".config/openstack")).resolve(name), content);
    }

    private CloudsFile read(String cloud) {
        return CloudsFile.read(cloud, Map.of("HOME", home.toString()));
    }
}
