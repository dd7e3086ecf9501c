package dev.netmoor.actuators.sockets;

import com.google.common.base.Splitter;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** Reads listeners from /proc/net. It does not show which sockets are IPv6-only, so all count as dual-stack. */
record ProcNet(Path directory) {
    private static final Splitter COLUMNS = Splitter.on(' ').omitEmptyStrings();
    private static final int LOCAL_ADDRESS = 1;
    private static final int STATE = 3;
    private static final int SCTP_PORT = 5;
    private static final int SCTP_ADDRESSES = 8;

    /** Reads the TCP or UDP listeners. */
    List<Listener> read(Protocol protocol, Family family) {
        return rows(protocol + (family == Family.IPV4 ? "" : "6"))
                .filter(row -> Integer.parseInt(row.get(STATE), 16) == Listener.stateOf(protocol))
                .map(row -> row.get(LOCAL_ADDRESS).split(":"))
                .map(local -> new Listener(protocol, address(local[0]), Integer.parseInt(local[1], 16), false))
                .toList();
    }

    /** Reads the SCTP listeners, which may each have several addresses. The file exists only while SCTP is loaded. */
    List<Listener> sctp() {
        return rows("sctp/eps")
                .filter(row -> Integer.parseInt(row.get(STATE)) == Listener.stateOf(Protocol.SCTP))
                .flatMap(row -> row.stream()
                        .skip(SCTP_ADDRESSES)
                        .flatMap(address -> IpAddress.tryParse(address).stream())
                        .map(address ->
                                new Listener(Protocol.SCTP, address, Integer.parseInt(row.get(SCTP_PORT)), false)))
                .toList();
    }

    /** The kernel prints an address as 32-bit numbers, each in the host's byte order. */
    private static IpAddress address(String hex) {
        ByteBuffer bytes = ByteBuffer.allocate(hex.length() / 2).order(ByteOrder.nativeOrder());
        Splitter.fixedLength(8).split(hex).forEach(word -> bytes.putInt(HexFormat.fromHexDigits(word)));
        return IpAddress.of(bytes.array());
    }

    private Stream<List<String>> rows(String file) {
        try {
            if (!directory.resolve(file).toFile().exists()) {
                return Stream.empty();
            }
            return Files.readAllLines(directory.resolve(file)).stream().skip(1).map(COLUMNS::splitToList);
        } catch (NoSuchFileException noSuchProtocol) {
            return Stream.empty();
        } catch (IOException failure) {
            throw new ActuatorException(
                    "cannot read " + directory.resolve(file), "check that /proc is mounted", failure);
        }
    }
}
