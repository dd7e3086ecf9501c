package dev.netmoor.reconciler.cli.render;

import dev.netmoor.model.text.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Aligns text in columns. A cell that is too wide shifts only the rest of its own row. */
final class Table {
    private static final int MAX_COLUMN_WIDTH = 72;
    private static final int GAP = 2;

    record Cell(Palette.Tone tone, String text) {}

    private final List<List<Cell>> rows = new ArrayList<>();

    static Cell cell(Palette.Tone tone, Object text) {
        return new Cell(tone, Text.printable(text.toString()));
    }

    /** Each argument is a {@link Cell}, or an object whose text is shown without colour. */
    Table row(Object... cells) {
        rows.add(Stream.of(cells)
                .map(given -> given instanceof Cell cell ? cell : cell(Palette.Tone.NORMAL, given))
                .toList());
        return this;
    }

    Table heading(String... titles) {
        return row(
                Stream.of(titles).map(title -> cell(Palette.Tone.BOLD, title)).toArray());
    }

    List<String> lines(Palette palette) {
        Map<Integer, Integer> widths = new HashMap<>();
        for (List<Cell> row : rows) {
            for (int column = 0; column < row.size() - 1; column++) {
                int width = row.get(column).text().length();
                widths.merge(column, width > MAX_COLUMN_WIDTH ? 0 : width, Math::max);
            }
        }
        return rows.stream().map(row -> line(row, widths, palette)).toList();
    }

    private static String line(List<Cell> row, Map<Integer, Integer> widths, Palette palette) {
        StringBuilder line = new StringBuilder();
        for (int column = 0; column < row.size(); column++) {
            Cell cell = row.get(column);
            line.append(palette.paint(cell.tone(), cell.text()))
                    .append(" "
                            .repeat(GAP
                                    + Math.max(
                                            0,
                                            widths.getOrDefault(column, 0)
                                                    - cell.text().length())));
        }
        return line.toString().stripTrailing();
    }
}
