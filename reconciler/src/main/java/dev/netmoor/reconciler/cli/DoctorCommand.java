package dev.netmoor.reconciler.cli;

import dev.netmoor.reconciler.cli.render.DiagnosisText;
import dev.netmoor.reconciler.doctor.Diagnosis;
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
        Diagnosis diagnosis = Diagnosis.ofThisHost(options.config().docker());
        if (format.isJson()) {
            printJson(diagnosis);
        } else {
            printRendered(DiagnosisText.lines(diagnosis, palette()));
        }
        return diagnosis.healthy() ? Exit.YES : Exit.NO;
    }
}
