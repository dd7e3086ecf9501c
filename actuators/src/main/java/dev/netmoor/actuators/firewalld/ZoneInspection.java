package dev.netmoor.actuators.firewalld;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.resource.networks.ZoneBinding;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;

/**
 * What firewalld does with the packets of each device, for {@code netmoor doctor}.
 *
 * @param bindings the bindings that are in force
 * @param forwarding those of their zones from which firewalld forwards packets to any destination
 */
public record ZoneInspection(List<ZoneBinding> bindings, Set<String> forwarding) {
    /** Throws {@link ActuatorException} if firewalld refuses, or does not answer in time. */
    public static ZoneInspection read(String busAddress) {
        FutureTask<ZoneInspection> task = new FutureTask<>(() -> ask(busAddress));
        Thread thread = new Thread(task, "netmoor-firewalld");
        thread.setDaemon(true);
        thread.start();
        try {
            return task.get(ZoneWorker.PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException failure) {
            throw failure.getCause() instanceof ActuatorException known ? known : new IllegalStateException(failure);
        } catch (TimeoutException silence) {
            throw new ActuatorException(ZoneWorker.SILENT.cause(), ZoneWorker.SILENT.cure());
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(interrupted);
        } finally {
            task.cancel(true);
        }
    }

    private static ZoneInspection ask(String busAddress) {
        try (FirewalldClient client = new FirewalldClient(busAddress, () -> {})) {
            Set<ZoneBinding> bindings = client.read().runtime();
            return new ZoneInspection(
                    List.copyOf(bindings),
                    bindings.stream()
                            .map(ZoneBinding::zone)
                            .distinct()
                            .filter(client::forwardsFrom)
                            .collect(Collectors.toSet()));
        }
    }
}
