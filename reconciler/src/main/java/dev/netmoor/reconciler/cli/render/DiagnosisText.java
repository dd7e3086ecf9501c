package dev.netmoor.reconciler.cli.render;

import dev.netmoor.reconciler.doctor.Diagnosis;
import dev.netmoor.reconciler.doctor.Finding;
import java.util.List;
import java.util.Optional;

/** Renders one line for each finding, with its cure below it. */
public final class DiagnosisText {
    private DiagnosisText() {}

    public static List<String> lines(Diagnosis diagnosis, Palette palette) {
        Table table = new Table();
        for (Finding finding : diagnosis.findings()) {
            table.row(Table.cell(toneOf(finding.verdict()), finding.verdict()), finding.check(), finding.message());
            Optional.ofNullable(finding.cure())
                    .ifPresent(cure -> table.row("", "", Table.cell(Palette.Tone.FAINT, "cure: " + cure)));
        }
        long skipped = count(diagnosis, Finding.Verdict.SKIPPED);
        String summary = TextBlocks.count(count(diagnosis, Finding.Verdict.ERROR), "error") + ", "
                + TextBlocks.count(count(diagnosis, Finding.Verdict.WARNING), "warning")
                + (skipped == 0 ? "." : ", " + TextBlocks.count(skipped, "check") + " skipped.");
        return TextBlocks.paragraphs(List.of(table.lines(palette), List.of(palette.paint(Palette.Tone.BOLD, summary))));
    }

    private static long count(Diagnosis diagnosis, Finding.Verdict verdict) {
        return diagnosis.findings().stream()
                .filter(finding -> finding.verdict() == verdict)
                .count();
    }

    private static Palette.Tone toneOf(Finding.Verdict verdict) {
        return switch (verdict) {
            case OK -> Palette.Tone.GOOD;
            case NOTICE -> Palette.Tone.NORMAL;
            case SKIPPED -> Palette.Tone.FAINT;
            case WARNING -> Palette.Tone.WARNING;
            case ERROR -> Palette.Tone.BAD;
        };
    }
}
