package dev.netmoor.policies.parse.policyfile;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.settings.FloatingIpPool;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.FloatingIpGrammar;
import dev.netmoor.policies.parse.setting.Spelling;
import dev.netmoor.policies.parse.setting.Tokens;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Reads the section {@code floating-ips}. */
final class FloatingIpsReader {
    private static final int MOST_BLOCKS = 4096;

    /** These are the unspecified, loopback, link-local, multicast and broadcast addresses. */
    private static final List<Cidr> UNUSABLE = Stream.of(
                    "0.0.0.0/8",
                    "127.0.0.0/8",
                    "169.254.0.0/16",
                    "224.0.0.0/4",
                    "255.255.255.255",
                    "::/127",
                    "fe80::/10",
                    "ff00::/8")
            .map(Cidr::parse)
            .toList();

    private final ParseErrors errors;
    private final Map<Cidr, String> poolsByBlock = new LinkedHashMap<>();

    /** This also has the names of the pools that have errors. */
    private final Set<String> names = new LinkedHashSet<>();

    FloatingIpsReader(ParseErrors errors) {
        this.errors = errors;
    }

    List<FloatingIpPool> read(Yaml value) {
        List<FloatingIpPool> pools = new ArrayList<>();
        errors.mapping(value, "floating-ips")
                .entries()
                .forEach((key, entry) -> errors.attempt(entry.place(), () -> claim(key))
                        .ifPresent(name -> pools.add(new FloatingIpPool(
                                name, blocksOf(name, entry), entry.place().toString()))));
        return pools;
    }

    /** Returns the setting, or throws {@link BadInputException} if it names a pool that the file lacks. */
    Setting checked(Setting setting) {
        if (setting instanceof Setting.PooledIp item && !names.contains(item.pool())) {
            throw new BadInputException(
                    "there is no pool " + Text.quoted(item.pool()),
                    Spelling.cure(item.pool(), names, "add it under floating-ips"));
        }
        return setting;
    }

    private String claim(String key) {
        String name = FloatingIpGrammar.poolName(Tokens.tidied(key));
        if (!names.add(name)) {
            throw new BadInputException("there is a pool named " + name + " already", "choose another name");
        }
        return name;
    }

    private List<Cidr> blocksOf(String name, Yaml.Entry entry) {
        Fields inline = new Fields(new Yaml.Mapping(entry.place(), Map.of("a pool", entry)), errors);
        if (inline.isEmpty("a pool")) {
            inline.refuse(
                    "the pool " + name + " has no addresses", "list its addresses or blocks, like [203.0.113.48/29]");
            return List.of();
        }
        return inline.all("a pool", text -> block(name, text));
    }

    private Cidr block(String pool, String text) {
        Cidr block = Cidr.parse(text);
        if (UNUSABLE.stream().anyMatch(block::overlaps)) {
            throw new BadInputException(
                    block.brief() + " has addresses that cannot be floating IPs",
                    "write addresses that are routed to this host");
        }
        if (poolsByBlock.size() == MOST_BLOCKS) {
            throw new BadInputException(
                    "the pools have more than " + MOST_BLOCKS + " items", "write blocks in place of single addresses");
        }
        poolsByBlock.forEach((other, owner) -> {
            if (other.overlaps(block)) {
                throw new BadInputException(
                        block.brief() + " overlaps " + other.brief() + " of the pool " + owner,
                        "list each address only once");
            }
        });
        poolsByBlock.put(block, pool);
        return block;
    }
}
