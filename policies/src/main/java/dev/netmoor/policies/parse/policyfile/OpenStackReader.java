package dev.netmoor.policies.parse.policyfile;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.parse.setting.Tokens;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.List;
import java.util.Optional;

/** Reads the section {@code openstack}. */
final class OpenStackReader {
    static final Section OPENSTACK = new Section("openstack", List.of("cloud", "host"));

    private OpenStackReader() {}

    static Optional<PolicyFile.OpenStack> read(Yaml value, ParseErrors errors) {
        if (value instanceof Yaml.Nothing) {
            return Optional.empty();
        }
        Fields fields = Fields.of(OPENSTACK, value, errors);
        String host = fields.one("host", Tokens::tidied).orElse(null);
        return fields.required("cloud", "mycloud", Tokens::tidied).map(cloud -> new PolicyFile.OpenStack(cloud, host));
    }

    static void checkNeeds(PolicyFile policy, SourceLine place, ParseErrors errors) {
        policy.networks().stream()
                .map(PolicyFile.DeclaredNetwork::network)
                .filter(network -> network.is(DriverConfig.Type.NEUTRON) && policy.openStack() == null)
                .forEach(network -> errors.add(
                        place,
                        "the network " + network.name() + " needs a cloud",
                        "name an entry of clouds.yaml, like openstack: {cloud: mycloud}"));
    }
}
