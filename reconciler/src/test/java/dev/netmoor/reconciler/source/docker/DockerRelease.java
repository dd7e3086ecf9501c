package dev.netmoor.reconciler.source.docker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.hash.Hashing;
import java.io.IOException;
import java.io.UncheckedIOException;

/** A Docker release, with the shapes of its replies according to the API specification. */
enum DockerRelease {
    DOCKER_20_10("20.10.24", 12, 41),
    DOCKER_29("29.0.0", 44, 52),
    NEWER("31.0.0", 44, 60),
    FAR_NEWER("40.0.0", 55, 70);

    static final String NETWORK_ID = "b".repeat(64);

    final String version;
    final int oldestApi;
    final int newestApi;

    DockerRelease(String version, int oldestApi, int newestApi) {
        this.version = version;
        this.oldestApi = oldestApi;
        this.newestApi = newestApi;
    }

    static String idOf(String name) {
        return Hashing.sha256().hashString(name, UTF_8).toString();
    }

    /** API 1.52 dropped the redundant fields, and omits empty ones. */
    private boolean isLean() {
        return newestApi >= 52;
    }

    ObjectNode about() {
        return json("""
                {"Version": "%s", "ApiVersion": "1.%d", "MinAPIVersion": "1.%d", "Os": "linux"}""".formatted(version, newestApi, oldestApi));
    }

    ObjectNode running(String name, int pid) {
        ObjectNode container = json("""
                {"Id": "$ID", "Name": "/$NAME", "Image": "sha256:1234", "HostsPath": "/data/containers/$ID/hosts",
                 "ResolvConfPath": "/data/containers/$ID/resolv.conf",
                 "State": {"Status": "running", "Running": true, "Paused": false, "Restarting": false, "Pid": $PID,
                           "StartedAt": "2026-03-04T05:06:07.123456789Z", "FinishedAt": "0001-01-01T00:00:00Z"},
                 "HostConfig": {"NetworkMode": "back", "Links": null, "CapAdd": ["net_admin"]},
                 "Mounts": [],
                 "Config": {"Image": "shop:1", "Env": ["QUERY=a=b", "UNSET"], "ExposedPorts": {"80/tcp": {}, "53/udp": {}},
                            "Labels": {"netmoor.links": "db", "netmoor.publish": "22:22"}},
                 "NetworkSettings": {
                   "SandboxKey": "/var/run/docker/netns/1",
                   "Ports": {"53/udp": null, "80/tcp": [{"HostIp": "0.0.0.0", "HostPort": "8080"}, {"HostIp": "::", "HostPort": "8080"}]},
                   "Networks": {"back": {
                     "IPAMConfig": null, "Links": ["redis:cache"], "Aliases": null, "DriverOpts": null,
                     "NetworkID": "$NETWORK", "EndpointID": "e$PID", "MacAddress": "02:42:ac:14:00:02",
                     "Gateway": "172.20.0.1", "IPAddress": "172.20.0.2", "IPPrefixLen": 16,
                     "IPv6Gateway": "fd00::1", "GlobalIPv6Address": "fd00::2", "GlobalIPv6PrefixLen": 64}}}}
                """.replace("$ID", idOf(name))
                .replace("$NAME", name)
                .replace("$PID", Integer.toString(pid))
                .replace("$NETWORK", NETWORK_ID));
        if (isLean()) {
            container
                    .withObject("/NetworkSettings/Networks/back")
                    .put("GwPriority", 0)
                    .putArray("DNSNames")
                    .add(name);
        } else {
            container
                    .withObject("/NetworkSettings")
                    .put("IPAddress", "")
                    .put("MacAddress", "")
                    .put("Bridge", "");
        }
        return container;
    }

    ObjectNode summaryOf(JsonNode container) {
        ObjectNode summary = json("{}")
                .put("Id", container.path("Id").asText())
                .put("State", container.at("/State/Status").asText());
        summary.putArray("Names").add(container.path("Name"));
        summary.putObject("NetworkSettings").set("Networks", container.at("/NetworkSettings/Networks"));
        return summary;
    }

    ObjectNode image() {
        return json("""
                {"Id": "sha256:1234", "Config": {"Labels": {"netmoor.publish": "22:22"}}}""");
    }

    ObjectNode network() {
        return json("""
                {"Name": "back", "Id": "%s", "Scope": "local", "Driver": "bridge", "EnableIPv6": true, "Internal": false,
                 "IPAM": {"Driver": "default", "Options": null,
                          "Config": [{"Subnet": "172.20.0.0/16", "Gateway": "172.20.0.1"}, {"Subnet": "fd00::/64", "Gateway": "%s"}]},
                 "Options": {"com.docker.network.bridge.enable_icc": "false"}, "Labels": {}}
                """.formatted(NETWORK_ID, isLean() ? "fd00::1" : "fd00::1/64"));
    }

    ObjectNode event(String action, String name) {
        boolean ofNetwork = action.endsWith("connect");
        ObjectNode event = json("{}")
                .put("Type", ofNetwork ? "network" : "container")
                .put("Action", action)
                .put("scope", "local")
                .put("time", 1);
        event.putObject("Actor")
                .put("ID", ofNetwork ? NETWORK_ID : idOf(name))
                .putObject("Attributes")
                .put(ofNetwork ? "container" : "name", ofNetwork ? idOf(name) : name);
        return isLean() || ofNetwork
                ? event
                : event.put("status", action).put("id", idOf(name)).put("from", "shop:1");
    }

    private static ObjectNode json(String text) {
        try {
            return (ObjectNode) new ObjectMapper().readTree(text);
        } catch (IOException malformed) {
            throw new UncheckedIOException(malformed);
        }
    }
}
