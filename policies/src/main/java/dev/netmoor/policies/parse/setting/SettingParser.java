package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.settings.Glob;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.Optional;
import java.util.regex.Pattern;

/** Parses one item of a setting, from a label, the policy file or a live command. */
public final class SettingParser {
    public static final int LONGEST_ITEM = 1024;

    private static final Pattern GROUP_NAME = Pattern.compile("[\\p{L}\\p{N} _.:/@+-]+");
    private static final Pattern VARIABLE_NAMES = Pattern.compile("[A-Za-z0-9_.*?-]+");

    private SettingParser() {}

    /**
     * Keywords may be in any letter case, and stray spaces are ignored.
     *
     * @throws BadInputException if the item is not in the key's grammar
     */
    public static Setting parse(Key key, String item) {
        if (item.length() > LONGEST_ITEM) {
            throw new BadInputException(
                    Text.quoted(item) + " is too long", "keep an item within " + LONGEST_ITEM + " characters");
        }
        String text = Tokens.tidied(item);
        return switch (key) {
            case LINKS -> LinkGrammar.parse(text);
            case DOCKER_LINKS -> new Setting.DockerLinks(Tokens.isOn(text));
            case SHARE_ENV -> sharedVariables(text);
            case LOCALHOST -> LocalhostGrammar.parse(text);
            case SERVICE -> new Setting.Membership(Names.hostName(text));
            case DNS -> new Setting.Dns(Tokens.isOn(text));
            case SECURITY_GROUPS -> securityGroup(text);
            case NETWORKS -> AttachmentGrammar.parse(text);
            case HOSTS -> HostsGrammar.parse(text);
            case PUBLISH -> PublishGrammar.parse(text);
            case ALLOW -> FirewallGrammar.parse(Direction.INBOUND, text);
            case EGRESS -> FirewallGrammar.parse(Direction.OUTBOUND, text);
            case DENY -> FirewallGrammar.parseDeny(text);
            case FIREWALL -> FirewallGrammar.parseMode(text);
            case SNAT -> snat(text);
            case FLOATING_IP -> FloatingIpGrammar.parse(text);
            case ROUTES -> RouteGrammar.parse(text);
            case NEIGHBORS -> NeighborGrammar.parse(text);
        };
    }

    /** Returns nothing for an item that another release stored and this one rejects. It can be withdrawn by its text. */
    public static Optional<Setting> stored(LiveChange change) {
        try {
            return Optional.of(parse(change.key(), change.item()));
        } catch (BadInputException rejected) {
            return Optional.empty();
        }
    }

    private static Setting securityGroup(String text) {
        if (!GROUP_NAME.matcher(text).matches()) {
            throw new BadInputException(
                    Text.quoted(text) + " is not the name of a security group",
                    "write its ID, a name without special characters, or none");
        }
        return new Setting.SecurityGroup(text.equalsIgnoreCase("none") ? "none" : text);
    }

    private static Setting snat(String text) {
        return new Setting.Snat(AddressGrammar.routable(text, "a source address"));
    }

    private static Setting sharedVariables(String text) {
        if (!VARIABLE_NAMES.matcher(text).matches()) {
            // What follows an equals sign may be a secret.
            throw new BadInputException(
                    Text.quoted(text.replaceFirst("=.*", "=...")) + " is not the name of a variable",
                    "write a name like POSTGRES_DB or a pattern like POSTGRES_*, with no value");
        }
        return new Setting.SharedVariables(new Glob(text));
    }
}
