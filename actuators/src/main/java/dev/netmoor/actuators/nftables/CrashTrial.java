package dev.netmoor.actuators.nftables;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Namespaces;
import dev.netmoor.actuators.linux.Program;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import java.util.List;

/** Tests whether libnftables crashes on one of the {@link CrashingSets}, in a separate process and namespace. */
final class CrashTrial {
    private static final int NEW_TABLE = 0;
    private static final int NEW_SET = 9;
    private static final int SET_KEY_TYPE = 4;
    private static final int SET_KEY_LENGTH = 5;
    private static final int SET_ID = 10;
    private static final int IPV4_ADDR = 7;

    private CrashTrial() {}

    static boolean survives() {
        try {
            new Program(System.getProperty("java.home") + "/bin/java", "of Java")
                    .run(
                            "",
                            "-XX:TieredStopAtLevel=1",
                            "-XX:+UseSerialGC",
                            "-XX:-UsePerfData",
                            "-XX:+SuppressFatalErrorMessage",
                            "-XX:-CreateCoredumpOnCrash",
                            "-Djava.io.tmpdir=" + System.getProperty("java.io.tmpdir"),
                            "-cp",
                            System.getProperty("java.class.path"),
                            CrashTrial.class.getName());
            return true;
        } catch (ActuatorException crashed) {
            return false;
        }
    }

    public static void main(String[] none) {
        TableName table = new TableName("inet", "trial");
        Attributes.Builder set = Attributes.builder()
                .string(NftablesReader.SET_NAME, "later")
                .be32(SET_KEY_TYPE, IPV4_ADDR)
                .be32(SET_KEY_LENGTH, 4)
                .be32(SET_ID, 1)
                .bytes(CrashingSets.SET_USERDATA, CrashingSets.example());
        Namespaces.inTemporary(() -> {
            try (Nftables scratch = new Nftables();
                    Libnftables library = new Libnftables()) {
                scratch.write(List.of(
                        NftablesReader.request(table, NEW_TABLE, Message.CREATE, Attributes.builder()),
                        NftablesReader.request(table, NEW_SET, Message.CREATE, set)));
                library.run("add element " + table + " later { 192.0.2.1 }");
                return true;
            }
        });
    }
}
