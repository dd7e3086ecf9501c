package dev.netmoor.reconciler.cli;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.explain.ConnectionQuery;
import dev.netmoor.policies.explain.TraceResult;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.TextDecoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the file of {@code why --questions}. Each line has the same arguments as the command line, and # starts a
 * comment.
 */
final class QueryFile {
    private static final Splitter WORDS = Splitter.on(CharMatcher.whitespace()).omitEmptyStrings();

    private QueryFile() {}

    /** Throws {@link InvalidFileException} at the first line that cannot be read or answered. */
    static List<TraceResult> answer(
            Path file, @Nullable Family family, Function<ConnectionQuery, TraceResult> answerer) {
        String text = TextDecoder.decode(file.toString(), InputFiles.required(file, TextDecoder.LARGEST_FILE));
        List<TraceResult> results = new ArrayList<>();
        int number = 0;
        for (String line : text.lines().toList()) {
            number++;
            try {
                queriesIn(line, family).map(answerer).forEach(results::add);
            } catch (BadInputException fault) {
                throw new InvalidFileException(new SourceLine(file.toString(), number), fault.reason(), fault.cure());
            }
        }
        if (results.isEmpty()) {
            throw new BadInputException(file + " holds no question", "write one on each line, like: web db:5432");
        }
        return results;
    }

    private static Stream<ConnectionQuery> queriesIn(String line, @Nullable Family family) {
        List<String> words = WORDS.splitToStream(line)
                .takeWhile(word -> !word.startsWith("#"))
                .toList();
        if (words.size() == 1) {
            throw new BadInputException(
                    Text.quoted(words.get(0)) + " is not a client and a destination", "write it like: web db:5432");
        }
        return words.stream().skip(1).map(to -> ConnectionQuery.parse(words.get(0), to, family));
    }
}
