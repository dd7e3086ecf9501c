package dev.netmoor.reconciler.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.policies.parse.yaml.TextDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The secret that a client sends as {@code Authorization: Bearer TOKEN}. Only its digest is kept. */
public final class Token {
    private static final Pattern FORM = Pattern.compile("[!-~]{16,1024}");
    private static final Pattern BEARER = Pattern.compile("Bearer +(\\S+) *", Pattern.CASE_INSENSITIVE);
    private static final String CURE = "make one with: (umask 077; head -c 24 /dev/urandom | base64 >FILE)";

    private final byte[] digest;

    private Token(String secret) {
        digest = digestOf(secret);
    }

    /**
     * Throws {@link BadInputException} unless the file holds one valid token. No message quotes the file's contents.
     */
    public static Token read(Path file) {
        String place = "--token-file " + file;
        try (InputStream bytes = Files.newInputStream(file)) {
            String secret = TextDecoder.decode(place, bytes.readNBytes(TextDecoder.LARGEST_FILE + 1))
                    .strip();
            if (!FORM.matcher(secret).matches()) {
                throw new BadInputException(place + " must hold one word of 16 to 1024 ASCII characters", CURE);
            }
            return new Token(secret);
        } catch (InvalidFileException notText) {
            throw new BadInputException(place + ": " + notText.problems().get(0).cause(), CURE);
        } catch (NoSuchFileException absent) {
            throw new BadInputException(place + " does not exist", CURE);
        } catch (IOException failure) {
            throw new BadInputException(place + " cannot be read", "name a file that netmoor may read");
        }
    }

    /** Compares digests in constant time, so the timing reveals nothing about the token, including its length. */
    boolean matches(@Nullable String authorization) {
        Matcher bearer = BEARER.matcher(Objects.requireNonNullElse(authorization, ""));
        return bearer.matches() && MessageDigest.isEqual(digest, digestOf(bearer.group(1)));
    }

    private static byte[] digestOf(String secret) {
        return Hashing.sha256().hashString(secret, UTF_8).asBytes();
    }
}
