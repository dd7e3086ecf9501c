package dev.netmoor.actuators.rtnetlink;

import com.google.common.primitives.Ints;
import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.api.IndependentApply;
import dev.netmoor.actuators.api.SavedOriginals;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.actuators.watch.DriftListener;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.networks.DeviceOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Manages options on the host's devices. The original value is saved before a change, and later restored. */
public final class OptionActuator implements Actuator {
    private record Reading(DeviceOption option, boolean onVeth) {
        /** An option that another program turned on is watched too, because a setting may rely on it. */
        boolean needsWatching(boolean ours) {
            return ours || (option.on() && !onVeth);
        }
    }

    private final Originals originals;
    private final NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.ROUTE);
    private final Links links = new Links(socket);
    private final OptionWatch watch;

    public OptionActuator(Originals originals, @Nullable DriftListener driftListener) {
        this.originals = new SavedOriginals(originals, "");
        this.watch = new OptionWatch(driftListener);
    }

    @Override
    public Observed observe() {
        Set<String> savedKeys = new HashSet<>(originals.all().keySet());
        List<DeviceOption> ours = new ArrayList<>();
        List<DeviceOption> foreign = new ArrayList<>();
        List<DeviceOption> watched = new ArrayList<>();
        for (List<Reading> device : socket.dump(LinkEntry.query(0), OptionActuator::readings)) {
            for (Reading reading : device) {
                boolean isOurs = savedKeys.remove(reading.option().key());
                (isOurs ? ours : foreign).add(reading.option());
                if (reading.needsWatching(isOurs)) {
                    watched.add(reading.option());
                }
            }
        }
        savedKeys.stream().sorted().flatMap(OptionActuator::ofDeletedDevice).forEach(ours::add);
        watch.watchOnly(watched);
        return new Observed(ours, foreign);
    }

    @Override
    public Observed observe(List<Resource> resources) {
        List<DeviceOption> ours = new ArrayList<>();
        List<DeviceOption> foreign = new ArrayList<>();
        for (String key : resources.stream()
                .map(resource -> ((DeviceOption) resource).key())
                .distinct()
                .toList()) {
            boolean isOurs = originals.valueOf(key).isPresent();
            Optional<Reading> found = links.describe(deviceIn(key)).flatMap(OptionActuator::readings).stream()
                    .flatMap(List::stream)
                    .filter(reading -> reading.option().key().equals(key))
                    .findFirst();
            found.filter(reading -> reading.needsWatching(isOurs)).ifPresent(reading -> watch.add(reading.option()));
            if (found.isPresent()) {
                (isOurs ? ours : foreign).add(found.get().option());
            } else if (isOurs) {
                ofDeletedDevice(key).forEach(ours::add);
            }
        }
        return new Observed(ours, foreign);
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        return IndependentApply.apply(changes, change -> {
            DeviceOption option = (DeviceOption) change.resource();
            watch.drop(option);
            if (change.after() == null) {
                restore(option);
            } else {
                ignoreIfPortIsGone(option, () -> overwrite(option));
                watch.add(option);
            }
        });
    }

    /** Ignores a failure if the port is gone, because a container's veth can leave its bridge at any moment. */
    private void ignoreIfPortIsGone(DeviceOption option, Runnable change) {
        try {
            change.run();
        } catch (ActuatorException refusal) {
            boolean gone = OptionCodec.of(option.option()) instanceof OptionCodec.PortSetting
                    && links.describe(option.device())
                            .flatMap(link -> value(link, option.option()))
                            .isEmpty();
            if (!gone) {
                throw refusal;
            }
        }
    }

    private void overwrite(DeviceOption option) {
        Message link = links.describe(option.device()).orElseThrow(() -> Links.missing(option.device()));
        int original = value(link, option.option())
                .orElseThrow(() -> new ActuatorException("that device has no such option", "name another device"));
        OptionCodec.of(option.option()).prepare();
        originalsOf(option).remember(option.key(), Integer.toString(original));
        write(link, option, option.on() ? 1 : 0);
    }

    private void restore(DeviceOption option) {
        String stored = originals.valueOf(option.key()).orElse(null);
        if (stored == null) {
            return;
        }
        // If the saved value is damaged, off is the safe default.
        int original = Objects.requireNonNullElse(Ints.tryParse(stored), 0);
        links.describe(option.device())
                .filter(link -> value(link, option.option()).isPresent())
                .ifPresent(link -> ignoreIfPortIsGone(option, () -> write(link, option, original)));
        originalsOf(option).forget(option.key());
    }

    /** A bridge's port is a container's veth, which no reboot brings back. */
    private Originals originalsOf(DeviceOption option) {
        return OptionCodec.of(option.option()) instanceof OptionCodec.PortSetting ? originals.untilReboot() : originals;
    }

    private void write(Message link, DeviceOption option, int value) {
        int index = LinkEntry.decode(link).orElseThrow().index();
        socket.request(LinkEntry.change(index, OptionCodec.of(option.option()).write(value)));
    }

    static Optional<Integer> value(Message link, DeviceOption.Option option) {
        return OptionCodec.of(option).read(link.attributes(LinkEntry.HEADER));
    }

    private static Optional<List<Reading>> readings(Message message) {
        return LinkEntry.decode(message)
                .map(link -> Stream.of(DeviceOption.Option.values())
                        .flatMap(
                                option -> value(message, option)
                                        .map(value -> new DeviceOption(link.name(), option, value != 0))
                                        .stream())
                        .map(option -> new Reading(option, link.isForeignVeth()))
                        .toList());
    }

    /** Returns no option if the saved key does not belong to a device option. */
    private static Stream<DeviceOption> ofDeletedDevice(String key) {
        return Stream.of(DeviceOption.Option.values())
                .map(option -> new DeviceOption(deviceIn(key), option, false))
                .filter(option -> option.key().equals(key));
    }

    private static String deviceIn(String key) {
        return key.split("/", 2)[0];
    }

    @Override
    public void close() {
        watch.close();
        socket.close();
    }
}
