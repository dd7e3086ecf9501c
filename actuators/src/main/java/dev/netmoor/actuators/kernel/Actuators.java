package dev.netmoor.actuators.kernel;

import com.google.common.collect.ListMultimap;
import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Subsystem;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The actuators of one scope, and the handles that they keep open. */
final class Actuators implements AutoCloseable {
    private final Map<Subsystem, Actuator> bySubsystem = new EnumMap<>(Subsystem.class);
    private final Deque<Runnable> closers = new ArrayDeque<>();

    void add(Subsystem subsystem, Actuator actuator) {
        bySubsystem.put(subsystem, actuator);
        onClose(actuator::close);
    }

    /** Registers a clean-up action. The actions run in reverse order. */
    void onClose(Runnable closer) {
        closers.push(closer);
    }

    Observed observe(ReadSet readSet) {
        List<Resource> ours = new ArrayList<>();
        List<Resource> foreign = new ArrayList<>();
        Map<Subsystem, ErrorDetail> unreadable = new EnumMap<>(Subsystem.class);
        ListMultimap<Subsystem, Resource> subjects = readSet.subjects();
        bySubsystem.forEach((subsystem, actuator) -> {
            boolean whole = readSet.whole().contains(subsystem);
            List<Resource> resources = subjects.get(subsystem);
            if (!whole && resources.isEmpty()) {
                return;
            }
            try {
                Observed part = whole ? actuator.observe() : actuator.observe(resources);
                ours.addAll(part.ours());
                foreign.addAll(part.foreign());
                unreadable.putAll(part.unreadable());
            } catch (ActuatorException failure) {
                unreadable.put(subsystem, failure.detail());
            }
        });
        return new Observed(ours, foreign, unreadable);
    }

    /** Throws {@link ActuatorException} if none of the step can be applied. */
    List<Failure> apply(Step step) {
        Actuator actuator = bySubsystem.get(step.subsystem());
        if (actuator == null) {
            throw new ActuatorException(
                    "netmoor does not manage " + nameOf(step.subsystem()) + " there", "remove the setting");
        }
        return actuator.apply(step.changes());
    }

    private static String nameOf(Subsystem subsystem) {
        return switch (subsystem) {
            case DEVICES -> "devices";
            case ADDRESSES -> "addresses";
            case IPTABLES -> "iptables";
            case NFTABLES -> "nftables";
            case CUTOFFS -> "cutoffs";
            case OPTIONS -> "options";
            case SYSCTLS -> "sysctls";
            case WIREGUARD -> "wireguard";
            case FDB -> "fdb";
            case NEIGHBORS -> "neighbors";
            case ROUTES -> "routes";
            case FILES -> "files";
            case FIREWALLD -> "firewalld";
            case READINESS -> "readiness";
        };
    }

    @Override
    public void close() {
        while (!closers.isEmpty()) {
            closers.pop().run();
        }
    }
}
