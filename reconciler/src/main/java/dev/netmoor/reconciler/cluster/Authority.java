package dev.netmoor.reconciler.cluster;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.cert.CertificateEncodingException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** The cluster's certificate authority. Every server has its key. */
record Authority(X509Certificate certificate, KeyPair keys) {
    /** etcd takes the name in a server's certificate for its user root, and accepts only that name from a peer. */
    static final String SERVER_NAME = "root";

    /** The system property shortens the lifetime for tests. */
    private static final Duration LIFETIME = Duration.ofSeconds(Long.getLong(
            "netmoor.internal.certificateSeconds", Duration.ofDays(360).toSeconds()));

    private static final Duration OWN_LIFETIME = Duration.ofDays(100 * 365);
    private static final Duration CLOCK_SKEW = Duration.ofDays(1);
    private static final X500Name OWN_NAME = new X500Name("CN=netmoor cluster");
    private static final SecureRandom RANDOM = new SecureRandom();

    private interface Extensions {
        void addTo(X509v3CertificateBuilder draft) throws IOException;
    }

    static Authority create() {
        KeyPair keys = newKeys();
        return new Authority(
                sign(
                        OWN_NAME,
                        keys.getPublic(),
                        OWN_LIFETIME,
                        keys.getPrivate(),
                        draft -> draft.addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
                                .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign))),
                keys);
    }

    static KeyPair newKeys() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(new ECGenParameterSpec("secp256r1"));
            return generator.generateKeyPair();
        } catch (GeneralSecurityException missing) {
            throw new BadInputException("this Java cannot make P-256 keys", "use a full JRE");
        }
    }

    X509Certificate forNode(String user, PublicKey key) {
        return sign(
                new X500Name("CN=" + user),
                key,
                LIFETIME,
                keys.getPrivate(),
                draft -> addUses(draft, KeyPurposeId.id_kp_clientAuth));
    }

    X509Certificate forServer(IpAddress address, PublicKey key) {
        GeneralName[] addresses = Stream.of(address.toString(), "127.0.0.1")
                .map(each -> new GeneralName(GeneralName.iPAddress, each))
                .toArray(GeneralName[]::new);
        return sign(
                new X500Name("CN=" + SERVER_NAME),
                key,
                LIFETIME,
                keys.getPrivate(),
                draft -> addUses(draft, KeyPurposeId.id_kp_clientAuth, KeyPurposeId.id_kp_serverAuth)
                        .addExtension(Extension.subjectAlternativeName, false, new GeneralNames(addresses)));
    }

    /** A certificate is renewed after a twelfth of its life, so that it outlasts a long outage. */
    static boolean isDueForRenewal(X509Certificate certificate, Instant now) {
        Instant issued = certificate.getNotBefore().toInstant().plus(CLOCK_SKEW);
        return now.isAfter(issued.plus(
                Duration.between(issued, certificate.getNotAfter().toInstant()).dividedBy(12)));
    }

    static HashCode fingerprintOf(X509Certificate certificate) {
        return Hashing.sha256().hashBytes(encoded(certificate));
    }

    static byte[] encoded(X509Certificate certificate) {
        try {
            return certificate.getEncoded();
        } catch (CertificateEncodingException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private static X509v3CertificateBuilder addUses(X509v3CertificateBuilder draft, KeyPurposeId... uses)
            throws IOException {
        return draft.addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
                .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
                .addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(uses));
    }

    private static X509Certificate sign(
            X500Name subject, PublicKey key, Duration lifetime, PrivateKey signer, Extensions extensions) {
        Instant now = Instant.now();
        X509v3CertificateBuilder draft = new JcaX509v3CertificateBuilder(
                OWN_NAME,
                new BigInteger(127, RANDOM),
                Date.from(now.minus(CLOCK_SKEW)),
                Date.from(now.plus(lifetime)),
                subject,
                key);
        try {
            extensions.addTo(draft);
            return new JcaX509CertificateConverter()
                    .getCertificate(draft.build(new JcaContentSignerBuilder("SHA256withECDSA").build(signer)));
        } catch (IOException | OperatorCreationException | CertificateException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
