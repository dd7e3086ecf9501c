package dev.netmoor.it.truth;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A generated Compose service.
 *
 * @param networkMode the Compose network_mode, or empty if the service is on {@code networks}
 * @param settings netmoor's settings, by key
 * @param inPolicy whether the settings are in the policy file and not in labels
 * @param hasJob whether a container of {@code compose run} runs beside it
 */
record GeneratedService(
        String name,
        String tier,
        String networkMode,
        List<String> networks,
        List<String> dockerPorts,
        Map<String, List<String>> settings,
        boolean inPolicy,
        boolean hasJob) {
    static final String GATEWAY = "vpn";
    static final String SHARES_WITH = "service:";
    static final int EXPOSED_PORT = 81;

    List<String> items(String key) {
        return settings.getOrDefault(key, List.of());
    }

    boolean sharesNamespace() {
        return networkMode.startsWith(SHARES_WITH);
    }

    /** The service whose network namespace it uses. */
    String owner() {
        return sharesNamespace() ? networkMode.substring(SHARES_WITH.length()) : name;
    }

    GeneratedService with(Map<String, List<String>> others) {
        return new GeneratedService(name, tier, networkMode, networks, dockerPorts, others, inPolicy, hasJob);
    }

    Map<String, Object> inCompose() {
        var labels = new LinkedHashMap<>(Map.of("tier", tier));
        if (!inPolicy) {
            settings.forEach((key, items) -> labels.put("netmoor." + key, String.join(", ", items)));
        }
        var service = new LinkedHashMap<String, Object>();
        service.put("container_name", name);
        service.put("image", "busybox");
        service.put("pull_policy", "never");
        service.put("stop_signal", "KILL");
        if (networkMode.isEmpty()) {
            service.put("networks", networks);
        } else {
            service.put("network_mode", networkMode);
        }
        if (!sharesNamespace()) {
            service.put("expose", List.of(EXPOSED_PORT));
            service.put("ports", dockerPorts);
        }
        service.put("labels", labels);
        return service;
    }

    /** Writes each key on its own line, because a problem identifies a setting by its line. */
    String inPolicyFile() {
        var rule = new StringBuilder("- match: {service: " + name + "}");
        settings.forEach((key, items) -> rule.append("\n    " + key + ": " + GeneratedHost.json(items)));
        return rule.toString();
    }
}
