package dev.netmoor.reconciler.cli;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.cli.render.DiagnosisText;
import dev.netmoor.reconciler.daemon.DaemonConfig;
import dev.netmoor.reconciler.daemon.PolicyRejectedException;
import dev.netmoor.reconciler.doctor.Diagnosis;
import dev.netmoor.reconciler.dryrun.HostState;
import dev.netmoor.reconciler.dryrun.snapshot.Snapshot;
import dev.netmoor.store.StoreException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "doctor",
        description = "Check this host for configuration problems, and show how to fix them.",
        footer = {"  sudo netmoor doctor", "  netmoor doctor --format json"})
final class DoctorCommand extends Subcommand {
    @Mixin
    private final FormatOption format = new FormatOption();

    @Override
    public Integer call() {
        DaemonConfig config = options.config();
        Diagnosis diagnosis =
                Diagnosis.ofThisHost(config.docker(), config.socket(), config.stateDirectory(), this::hostState);
        if (format.isJson()) {
            printJson(diagnosis);
        } else {
            printRendered(DiagnosisText.lines(diagnosis, palette()));
        }
        return diagnosis.healthy() ? Exit.YES : Exit.NO;
    }

    /** Whatever keeps the state from being read only skips one check, because doctor is for hosts that have faults. */
    private HostState hostState() {
        try {
            return options.snapshot(new Snapshot.Request(List.of("*"))).hostState();
        } catch (BadInputException unreadable) {
            throw new ActuatorException(unreadable.reason(), unreadable.cure());
        } catch (PolicyRejectedException invalid) {
            throw new ActuatorException("the policy file has errors", "run netmoor check");
        } catch (StoreException unreadable) {
            throw new ActuatorException(
                    unreadable.detail().cause(), unreadable.detail().cure());
        }
    }
}
