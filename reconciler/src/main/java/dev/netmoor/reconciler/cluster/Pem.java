package dev.netmoor.reconciler.cluster;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.PublicKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Optional;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;
import org.bouncycastle.util.io.pem.PemWriter;

/** Converts keys and certificates to and from PEM. A reader returns nothing for a damaged text. */
final class Pem {
    private static final String PRIVATE_KEY = "PRIVATE KEY";
    private static final String PUBLIC_KEY = "PUBLIC KEY";
    private static final String CERTIFICATE = "CERTIFICATE";

    private interface Decoder<T> {
        T decode(byte[] bytes) throws GeneralSecurityException;
    }

    private Pem() {}

    static String of(KeyPair keys) {
        return block(PRIVATE_KEY, keys.getPrivate().getEncoded()) + of(keys.getPublic());
    }

    static String of(PublicKey key) {
        return block(PUBLIC_KEY, key.getEncoded());
    }

    static String of(X509Certificate certificate) {
        return block(CERTIFICATE, Authority.encoded(certificate));
    }

    static Optional<KeyPair> keys(String text) {
        return publicKey(text)
                .flatMap(open -> find(
                        text,
                        PRIVATE_KEY,
                        bytes -> new KeyPair(
                                open, KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(bytes)))));
    }

    static Optional<PublicKey> publicKey(String text) {
        return find(
                text, PUBLIC_KEY, bytes -> KeyFactory.getInstance("EC").generatePublic(new X509EncodedKeySpec(bytes)));
    }

    static Optional<X509Certificate> certificate(String text) {
        return find(text, CERTIFICATE, bytes -> (X509Certificate)
                CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(bytes)));
    }

    private static String block(String type, byte[] content) {
        StringWriter text = new StringWriter();
        try (PemWriter writer = new PemWriter(text)) {
            writer.writeObject(new PemObject(type, content));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return text.toString();
    }

    private static <T> Optional<T> find(String text, String type, Decoder<T> decoder) {
        try (PemReader reader = new PemReader(new StringReader(text))) {
            for (PemObject block = reader.readPemObject(); block != null; block = reader.readPemObject()) {
                if (block.getType().equals(type)) {
                    return Optional.of(decoder.decode(block.getContent()));
                }
            }
            return Optional.empty();
        } catch (IOException | GeneralSecurityException | IllegalStateException damaged) {
            return Optional.empty();
        }
    }
}
