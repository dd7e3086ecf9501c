package dev.netmoor.reconciler.cluster;

import com.google.common.hash.HashCode;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Objects;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** The two ends of TLS between a node and a server. Neither trusts any authority but the cluster's. */
final class Tls {
    private static final String SERVER_AUTHENTICATION = "1.3.6.1.5.5.7.3.1";

    private Tls() {}

    static KeyManagerFactory presenting(PrivateKey key, X509Certificate... chain) {
        try {
            KeyStore store = KeyStore.getInstance("JKS");
            store.load(null, null);
            store.setKeyEntry("own", key, new char[0], chain);
            KeyManagerFactory factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            factory.init(store, new char[0]);
            return factory;
        } catch (GeneralSecurityException | IOException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** Trusts a server that shows the authority with this fingerprint, and a server's certificate from it. */
    static SSLSocketFactory toServersOf(HashCode authority, @Nullable KeyManagerFactory own) {
        X509TrustManager trust = new Trust() {
            @Override
            public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
                if (chain.length != 2 || !Authority.fingerprintOf(chain[1]).equals(authority)) {
                    throw new CertificateException("it belongs to another cluster");
                }
                verify(chain[0], chain[1]);
                if (!Objects.requireNonNullElse(chain[0].getExtendedKeyUsage(), List.of())
                        .contains(SERVER_AUTHENTICATION)) {
                    throw new CertificateException("it is not a server");
                }
                try {
                    chain[0].checkValidity();
                } catch (CertificateException outOfDate) {
                    throw new CertificateException("its certificate is not valid by this host's clock");
                }
            }
        };
        try {
            SSLContext context = SSLContext.getInstance("TLSv1.3");
            context.init(own == null ? null : own.getKeyManagers(), new TrustManager[] {trust}, null);
            return context.getSocketFactory();
        } catch (GeneralSecurityException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** An expired certificate counts, so that a host which was off can renew it. The server checks that its key is a member's. */
    static X509TrustManager ofNodesOf(X509Certificate authority) {
        return new Trust() {
            @Override
            public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
                verify(chain[0], authority);
            }
        };
    }

    private static void verify(X509Certificate certificate, X509Certificate authority) throws CertificateException {
        try {
            certificate.verify(authority.getPublicKey());
        } catch (GeneralSecurityException forged) {
            throw new CertificateException("its certificate is not from the cluster's authority");
        }
    }

    /** Trusts nobody. */
    private static class Trust implements X509TrustManager {
        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
            throw new CertificateException("no client is expected");
        }

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
            throw new CertificateException("no server is expected");
        }

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
