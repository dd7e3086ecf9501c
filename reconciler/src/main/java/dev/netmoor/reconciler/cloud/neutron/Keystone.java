package dev.netmoor.reconciler.cloud.neutron;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.CharMatcher;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Logs in to Keystone with a password or an application credential. */
final class Keystone {
    /** The endpoint is Neutron's, with the version of its API. */
    record Session(String token, String project, String endpoint) {
        @Override
        public String toString() {
            return "a session of the project " + project;
        }
    }

    private Keystone() {}

    static Session logIn(CloudsFile cloud, JsonHttp http) {
        String url = withVersion(cloud.required("auth", "auth_url"), "/v3");
        JsonHttp.Reply reply =
                http.send("Keystone", "POST", url + "/auth/tokens", null, Map.of("auth", requestOf(cloud)));
        if (!reply.isSuccess() || reply.token().isEmpty()) {
            throw CloudsFile.refusal(
                    "Keystone refuses the credentials with the status " + reply.status(),
                    "correct the cloud's entry in clouds.yaml");
        }
        JsonNode token = reply.body().path("token");
        String kind = cloud.text("interface").orElse("public").replaceFirst("URL$", "");
        String endpoint = token.path("catalog")
                .valueStream()
                .filter(service -> service.path("type").asText().equals("network"))
                .flatMap(service -> service.path("endpoints").valueStream())
                .filter(each -> each.path("interface").asText().equals(kind)
                        && cloud.text("region_name")
                                .map(each.path("region_id").asText()::equals)
                                .orElse(true))
                .map(each -> each.path("url").asText())
                .findFirst()
                .orElseThrow(() -> CloudsFile.refusal(
                        "Keystone's catalog has no such endpoint of Neutron",
                        "correct region_name or interface in clouds.yaml"));
        return new Session(reply.token(), token.at("/project/id").asText(), withVersion(endpoint, "/v2.0"));
    }

    private static String withVersion(String url, String version) {
        String base = CharMatcher.is('/').trimTrailingFrom(url.strip());
        return base.endsWith(version) ? base : base + version;
    }

    private static Map<String, Object> requestOf(CloudsFile cloud) {
        Optional<String> credential = cloud.text("auth", "application_credential_id");
        if (credential.isPresent()) {
            return Map.of(
                    "identity",
                    identity(
                            "application_credential",
                            Map.of(
                                    "id",
                                    credential.get(),
                                    "secret",
                                    cloud.required("auth", "application_credential_secret"))));
        }
        Map<String, Object> user = new HashMap<>(subject(cloud, "user", "username"));
        user.put("password", cloud.required("auth", "password"));
        return Map.of(
                "identity",
                identity("password", Map.of("user", user)),
                "scope",
                Map.of("project", subject(cloud, "project", "project_name")));
    }

    private static Map<String, Object> identity(String method, Object proof) {
        return Map.of("methods", List.of(method), method, proof);
    }

    /** Names a user or a project by its ID, or by its name and its domain. */
    private static Map<String, Object> subject(CloudsFile cloud, String kind, String nameKey) {
        Optional<String> id = cloud.text("auth", kind + "_id");
        if (id.isPresent()) {
            return Map.of("id", id.get());
        }
        Map<String, String> domain = Stream.of(kind + "_domain_", "domain_")
                .flatMap(start -> Stream.of("id", "name")
                        .flatMap(by -> cloud.text("auth", start + by).map(value -> Map.of(by, value)).stream()))
                .findFirst()
                .orElse(Map.of("id", "default"));
        return Map.of("name", cloud.required("auth", nameKey), "domain", domain);
    }
}
