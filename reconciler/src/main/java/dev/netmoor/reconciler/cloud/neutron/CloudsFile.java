package dev.netmoor.reconciler.cloud.neutron;

import com.google.common.base.Strings;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.TextDecoder;
import dev.netmoor.policies.parse.yaml.Yaml;
import dev.netmoor.policies.parse.yaml.YamlReader;
import dev.netmoor.reconciler.cloud.CloudException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One entry of clouds.yaml, with what secure.yaml adds to it. No message quotes either file. */
final class CloudsFile {
    private final String cloud;
    private final List<Yaml> entries;

    private CloudsFile(String cloud, List<Yaml> entries) {
        this.cloud = cloud;
        this.entries = entries;
    }

    static CloudsFile read(String cloud, Map<String, String> environment) {
        Path file = find("clouds", environment.get("OS_CLIENT_CONFIG_FILE"), environment)
                .orElseThrow(() -> refusal(
                        "there is no clouds.yaml", "put it in /etc/openstack, or name it in OS_CLIENT_CONFIG_FILE"));
        Yaml entry = entryIn(file, cloud)
                .orElseThrow(
                        () -> refusal(file + " has no cloud " + Text.quoted(cloud), "correct cloud under openstack"));
        Stream<Yaml> secrets = find("secure", environment.get("OS_CLIENT_SECURE_FILE"), environment)
                .flatMap(secure -> entryIn(secure, cloud))
                .stream();
        return new CloudsFile(cloud, Stream.concat(secrets, Stream.of(entry)).toList());
    }

    private static Optional<Path> find(String name, @Nullable String stated, Map<String, String> environment) {
        Stream<Path> usual = Stream.of(
                        environment.getOrDefault("HOME", "/root") + "/.config/openstack", "/etc/openstack")
                .flatMap(directory -> Stream.of(".yaml", ".yml").map(ending -> Path.of(directory, name + ending)));
        return (Strings.isNullOrEmpty(stated) ? usual : Stream.of(Path.of(stated)))
                .filter(Files::isRegularFile)
                .findFirst();
    }

    private static Optional<Yaml> entryIn(Path file, String cloud) {
        try (InputStream content = Files.newInputStream(file)) {
            String text = TextDecoder.decode(file.toString(), content.readNBytes(TextDecoder.LARGEST_FILE + 1));
            return YamlReader.documents(file.toString(), text, new ParseErrors()).stream()
                    .findFirst()
                    .flatMap(top -> at(top, "clouds", cloud));
        } catch (IOException failure) {
            throw refusal("cannot read " + file, "let the daemon read it");
        } catch (InvalidFileException invalid) {
            throw refusal(
                    invalid.problems().get(0).place() + " is not valid YAML of at most 1 MiB",
                    "correct it, and put a password in quotes");
        }
    }

    private static Optional<Yaml> at(Yaml start, String... keys) {
        Optional<Yaml> value = Optional.of(start);
        for (String key : keys) {
            value = value.filter(Yaml.Mapping.class::isInstance).map(mapping -> ((Yaml.Mapping) mapping).get(key));
        }
        return value.filter(found -> !(found instanceof Yaml.Nothing));
    }

    Optional<String> text(String... keys) {
        return entries.stream()
                .flatMap(entry -> at(entry, keys).stream())
                .filter(Yaml.Scalar.class::isInstance)
                .map(scalar -> ((Yaml.Scalar) scalar).text())
                .findFirst();
    }

    String required(String... keys) {
        return text(keys)
                .orElseThrow(() -> refusal(
                        "the cloud " + Text.quoted(cloud) + " in clouds.yaml lacks " + String.join(".", keys),
                        "add it"));
    }

    static CloudException refusal(String cause, String cure) {
        return new CloudException(ProblemCode.CLOUD_REFUSED, cause, cure);
    }
}
