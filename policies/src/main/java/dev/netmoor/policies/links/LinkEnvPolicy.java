package dev.netmoor.policies.links;

import com.google.common.collect.Maps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** {@code links} and {@code share-env}: the variables that Docker 28's {@code --link} would give. */
public record LinkEnvPolicy(PolicyOutput output) {
    private static final Set<String> NEVER_SHARED = Set.of("HOME", "PATH");
    private static final Pattern NOT_FOR_SHELLS = Pattern.compile("[^A-Za-z0-9_]");

    public void wish(List<Link> links) {
        links.stream()
                .collect(Collectors.groupingBy(link -> link.asker().name(), LinkedHashMap::new, Collectors.toList()))
                .values()
                .forEach(this::wishFile);
    }

    private void wishFile(List<Link> links) {
        ResolvedContainer asker = links.get(0).asker();
        Provenance cause = links.get(0).cause();
        if (!asker.sandbox().ownDev()) {
            output.report(cause.notice(
                    ProblemCode.FILE_NOT_OWN,
                    "its /dev is not its own, so it gets no /dev/netmoor/env",
                    "mount single devices, not all of /dev"));
            return;
        }
        Map<String, String> variables = new HashMap<>();
        for (Link link : links) {
            if (!link.targets().isEmpty()) {
                String prefix = prefixOf(link.alias());
                of(link, link.targets().get(0))
                        .forEach((name, value) -> variables.putIfAbsent(prefix + "_" + name, value));
            }
        }
        output.add(asker.sandbox(), new EnvFile(variables, true), cause);
    }

    /** Without the prefix. */
    private static Map<String, String> of(Link link, Link.Target target) {
        ResolvedContainer peer = target.member();
        Map<String, String> variables = new LinkedHashMap<>();
        IpAddress address = target.addresses().get(0);
        for (Ports run : peer.container().exposed()) {
            Protocol protocol = run.protocol();
            String url = protocol + "://" + address.bracketed() + ":";
            int first = run.range().first();
            variables.putIfAbsent("PORT", url + first);
            run.range().stream().forEach(port -> {
                String name = "PORT_" + port + "_" + protocol.toString().toUpperCase(Locale.ROOT);
                variables.put(name, url + port);
                variables.put(name + "_ADDR", address.toString());
                variables.put(name + "_PORT", Integer.toString(port));
                variables.put(name + "_PROTO", protocol.toString());
            });
            if (run.range().size() > 1) {
                String name = "PORT_" + first + "_" + protocol.toString().toUpperCase(Locale.ROOT);
                variables.put(name + "_START", url + first);
                variables.put(name + "_PORT_START", Integer.toString(first));
                variables.put(name + "_END", url + run.range().last());
                variables.put(name + "_PORT_END", Integer.toString(run.range().last()));
            }
        }
        variables.put("NAME", "/" + link.asker().name() + "/" + link.alias());
        shared(peer.container(), peer.settings())
                .forEach((name, value) -> variables.putIfAbsent("ENV_" + forShells(name), value));
        return variables;
    }

    public static Map<String, String> shared(Container container, Settings settings) {
        List<SourcedSetting<Setting.SharedVariables>> patterns = settings.all(Setting.SharedVariables.class);
        return Maps.filterKeys(
                container.environment(),
                name -> !NEVER_SHARED.contains(name)
                        && patterns.stream()
                                .anyMatch(pattern -> pattern.setting().names().matches(name)));
    }

    /** Docker keeps dots and a leading digit, which no shell can read. */
    static String prefixOf(String alias) {
        String prefix = forShells(alias.toUpperCase(Locale.ROOT));
        return Character.isDigit(prefix.charAt(0)) ? "_" + prefix : prefix;
    }

    private static String forShells(String name) {
        return NOT_FOR_SHELLS.matcher(name).replaceAll("_");
    }
}
