package dev.netmoor.reconciler.cluster;

import com.google.common.collect.Lists;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.store.PrivateFile;
import dev.netmoor.store.etcd.EtcdAdmin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The folder {@code cluster} in the state directory. A failure to use it is a {@link BadInputException}. */
public final class ClusterFiles {
    static final String PREFIX = "/netmoor";

    static final String ENROLLMENT = "enrollment.json";
    static final String AUTHORITY = "authority.pem";
    static final String AUTHORITY_KEY = "authority.key";
    static final String KEY = "node.key";
    static final String CERTIFICATE = "node.pem";
    static final String SERVER_CERTIFICATE = "server.pem";
    static final String ETCD_DATA = "etcd";
    static final String ETCD_LOG = "etcd.log";

    private final Path directory;

    public ClusterFiles(Path stateDirectory) {
        this.directory = stateDirectory.toAbsolutePath().normalize().resolve("cluster");
    }

    /** Returns the settings of the cluster that this host has joined, as the policy's {@code cluster} section. */
    public Optional<String> policySection() {
        return enrollment().map(joined -> {
            Map<String, Object> section = new TreeMap<>(Map.of(
                    "etcd",
                            Lists.transform(
                                    joined.serversInOrder(),
                                    server -> ServerPorts.url(server, ServerPorts.ETCD_CLIENTS)),
                    "node", joined.node(),
                    "prefix", PREFIX,
                    "ca", path(AUTHORITY).toString(),
                    "certificate", path(CERTIFICATE).toString(),
                    "key", path(KEY).toString()));
            Optional.ofNullable(joined.address()).ifPresent(address -> section.put("address", address));
            return Json.write(section);
        });
    }

    Optional<Enrollment> enrollment() {
        if (!has(ENROLLMENT)) {
            return Optional.empty();
        }
        Enrollment read = Documents.read(read(ENROLLMENT), Enrollment.class)
                .orElseThrow(() -> unusable(path(ENROLLMENT) + " is damaged"));
        if (read.version() != Enrollment.VERSION) {
            throw new BadInputException(path(ENROLLMENT) + " is from a newer netmoor", "upgrade netmoor");
        }
        return Optional.of(read);
    }

    void write(Enrollment enrollment) {
        write(ENROLLMENT, Json.write(enrollment));
    }

    /** Connects to this server's own member of etcd. */
    EtcdAdmin connectAsRoot() {
        return new EtcdAdmin(new ClusterConfig.Etcd(
                List.of(ServerPorts.url("127.0.0.1", ServerPorts.ETCD_CLIENTS)),
                PREFIX,
                path(AUTHORITY).toString(),
                path(SERVER_CERTIFICATE).toString(),
                path(KEY).toString(),
                null,
                null));
    }

    Authority authority() {
        return new Authority(certificate(AUTHORITY), keys(AUTHORITY_KEY));
    }

    X509Certificate certificate(String name) {
        return Pem.certificate(read(name)).orElseThrow(() -> unusable(path(name) + " is damaged"));
    }

    KeyPair keys(String name) {
        return Pem.keys(read(name)).orElseThrow(() -> unusable(path(name) + " is damaged"));
    }

    /** The key outlasts an attempt to join, so that a server knows the host when it tries again. */
    KeyPair nodeKeysOrNew() {
        if (!has(KEY) || Pem.keys(read(KEY)).isEmpty()) {
            write(KEY, Pem.of(Authority.newKeys()));
        }
        return keys(KEY);
    }

    Path path(String name) {
        return directory.resolve(name);
    }

    boolean has(String name) {
        return Files.exists(path(name));
    }

    String read(String name) {
        try {
            return Files.readString(path(name));
        } catch (IOException failure) {
            throw unusable("cannot read " + path(name));
        }
    }

    void write(String name, String text) {
        try {
            Files.createDirectories(
                    directory, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
            PrivateFile.replace(path(name), text);
        } catch (IOException failure) {
            throw unwritable(failure);
        }
    }

    void delete(String... names) {
        try {
            for (String name : names) {
                if (has(name)) {
                    MoreFiles.deleteRecursively(path(name), RecursiveDeleteOption.ALLOW_INSECURE);
                }
            }
        } catch (IOException failure) {
            throw unwritable(failure);
        }
    }

    /** The enrollment goes first, so that a crash leaves a host that is in no cluster. */
    void deleteAllButKey() {
        delete(ENROLLMENT, AUTHORITY_KEY, AUTHORITY, CERTIFICATE, SERVER_CERTIFICATE, ETCD_DATA);
    }

    void deleteAll() {
        delete(ENROLLMENT, "");
    }

    private BadInputException unwritable(IOException failure) {
        return new BadInputException(
                "cannot write to " + directory + " (" + failure.getMessage() + ")",
                "make room on that disk, or make it writable");
    }

    private static BadInputException unusable(String cause) {
        return new BadInputException(cause, "run netmoor cluster leave --force, and join again");
    }
}
