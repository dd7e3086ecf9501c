package dev.netmoor.policies.parse.policyfile;

import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.parse.setting.FirewallGrammar;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;

/** Reads the settings in one map of the policy file. */
final class SettingsReader {
    private SettingsReader() {}

    static Settings read(Fields fields, List<Key> keys, BiFunction<Key, String, Setting> grammar) {
        List<SourcedSetting<?>> stated = new ArrayList<>();
        for (Key key : keys) {
            List<SourcedSetting<Setting>> items =
                    fields.each(key.toString(), (text, place) -> stated(grammar.apply(key, text), place));
            stated.addAll(items);
            Yaml.Entry entry = fields.section().entries().get(key.toString());
            if (entry != null && key.isFirewall() && items.isEmpty()) {
                // An empty list means "none", so that removing the last item does not remove the firewall.
                stated.add(stated(grammar.apply(key, FirewallGrammar.NONE), entry.place()));
            }
        }
        return new Settings(stated, Set.of());
    }

    private static SourcedSetting<Setting> stated(Setting setting, SourceLine place) {
        return new SourcedSetting<>(setting, new Origin(Origin.Source.POLICY_FILE, place.toString()));
    }
}
