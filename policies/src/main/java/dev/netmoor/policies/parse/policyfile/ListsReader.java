package dev.netmoor.policies.parse.policyfile;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Sets;
import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.settings.NamedList;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.FirewallPeerGrammar;
import dev.netmoor.policies.parse.setting.Spelling;
import dev.netmoor.policies.parse.setting.Tokens;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads the section {@code lists}. */
final class ListsReader {
    static final Section LIST = new Section("a list", List.of("file"));

    /** A new connection of a container with a firewall costs one lookup for each list that is in use. */
    private static final int MOST_LISTS = 32;

    private final PolicyParser.Sources sources;
    private final ParseErrors errors;

    /** This also has the names of the lists that have errors. */
    private final Set<String> names = new LinkedHashSet<>();

    ListsReader(PolicyParser.Sources sources, ParseErrors errors) {
        this.sources = sources;
        this.errors = errors;
    }

    List<NamedList> read(Yaml value) {
        Map<String, Yaml.Entry> entries = errors.mapping(value, "lists").entries();
        if (entries.size() > MOST_LISTS) {
            errors.add(value.place(), "there are more than " + MOST_LISTS + " lists", "join some of them");
            names.addAll(entries.keySet());
            return List.of();
        }
        List<NamedList> lists = new ArrayList<>();
        entries.forEach((key, entry) -> errors.attempt(entry.place(), () -> claim(key))
                .ifPresent(name -> lists.add(
                        new NamedList(name, blocksOf(entry), entry.place().toString()))));
        int blocks = lists.stream().mapToInt(list -> list.blocks().size()).sum();
        if (blocks > ListFile.MOST_BLOCKS) {
            errors.add(
                    value.place(),
                    "the lists have " + blocks + " blocks in all, and the limit is " + ListFile.MOST_BLOCKS,
                    "shorten them");
        }
        return lists;
    }

    /** Returns the setting, or throws {@link BadInputException} if it names a list that the file lacks. */
    Setting checked(Setting setting) {
        if (setting instanceof Setting.FirewallItem item
                && item.peer() instanceof Peer.AddressList list
                && !list.isBuiltIn()
                && !names.contains(list.name())) {
            Set<String> known =
                    Sets.union(names, Set.of(Peer.AddressList.PRIVATE.name(), Peer.AddressList.INTERNET.name()));
            throw new BadInputException(
                    "there is no list " + Text.quoted(list.name()),
                    Spelling.cure(list.name(), known, "add it under lists"));
        }
        return setting;
    }

    private String claim(String key) {
        String name = FirewallPeerGrammar.listName(CharMatcher.is('@').trimLeadingFrom(Tokens.tidied(key)));
        if (new Peer.AddressList(name).isBuiltIn() || !names.add(name)) {
            throw new BadInputException("there is a list named " + name + " already", "choose another name");
        }
        return name;
    }

    private BlockSet blocksOf(Yaml.Entry entry) {
        if (entry.value() instanceof Yaml.Mapping) {
            return Fields.of(LIST, entry.value(), errors)
                    .required("file", "/etc/netmoor/abusers.txt", sources::readList)
                    .orElse(BlockSet.EMPTY);
        }
        Fields inline = new Fields(new Yaml.Mapping(entry.place(), Map.of("a list", entry)), errors);
        return ListFile.normalized(inline.all("a list", Cidr::parse));
    }
}
