package dev.netmoor.reconciler.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.Maps;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.store.etcd.EtcdAdmin;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.stream.Stream;

/**
 * All that a cluster needs to be founded again. It does not depend on the version of etcd.
 *
 * @param keys etcd's keys with their values, except those that are about the moment
 */
record Backup(
        @JsonProperty("netmoorClusterBackup") int version,
        @JsonProperty("takenAt") String takenAt,
        @JsonProperty("authority") String certificate,
        @JsonProperty("authorityKey") String key,
        @JsonProperty("keys") Map<String, String> keys) {
    static final int VERSION = 1;

    private static final String RECORDS = ClusterFiles.PREFIX + "/v1/";

    static Backup of(Authority authority, EtcdAdmin etcd) {
        return new Backup(
                VERSION,
                Instant.now().truncatedTo(ChronoUnit.SECONDS).toString(),
                Pem.of(authority.certificate()),
                Pem.of(authority.keys()),
                Maps.filterKeys(etcd.read(ClusterFiles.PREFIX), Backup::isLasting));
    }

    private static boolean isLasting(String key) {
        return key.startsWith(Members.KEYS)
                || (key.startsWith(RECORDS)
                        && Stream.of("alive/", "away/").noneMatch(kind -> key.startsWith(RECORDS + kind)));
    }

    static Backup parse(String text) {
        Backup backup = Documents.read(text, Backup.class)
                .filter(read -> read.version() > 0)
                .orElseThrow(Backup::damaged);
        if (backup.version() > VERSION) {
            throw new BadInputException("the backup is from a newer netmoor", "upgrade netmoor");
        }
        backup.authority();
        return backup;
    }

    Authority authority() {
        return new Authority(
                Pem.certificate(certificate).orElseThrow(Backup::damaged),
                Pem.keys(key).orElseThrow(Backup::damaged));
    }

    private static BadInputException damaged() {
        return new BadInputException(
                "the file is not a whole backup of a cluster", "name a file that netmoor cluster backup has written");
    }
}
