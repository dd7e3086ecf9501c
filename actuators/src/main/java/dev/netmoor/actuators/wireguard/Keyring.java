package dev.netmoor.actuators.wireguard;

import dev.netmoor.actuators.api.SavedOriginals;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.resource.Originals;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.interfaces.XECPrivateKey;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;
import java.util.Set;

/** Stores the host's WireGuard key pair. The private key goes from the store to the kernel and nowhere else. */
public final class Keyring {
    static final int KEY_BYTES = 32;

    private final Originals keys;

    public Keyring(Originals store) {
        keys = new SavedOriginals(store, "wireguard-key ");
    }

    /** Returns the public key, or an empty string if none has been generated. */
    public String publicKey() {
        return keys.all().keySet().stream().findFirst().orElse("");
    }

    /** Generates a new key and then deletes the old one. A crash in between leaves two keys, and either one works. */
    public void renew() {
        Set<String> old = keys.all().keySet();
        try {
            KeyPair pair = KeyPairGenerator.getInstance("X25519").generateKeyPair();
            byte[] encoded = pair.getPublic().getEncoded();
            keys.remember(
                    Base64.getEncoder()
                            .encodeToString(Arrays.copyOfRange(encoded, encoded.length - KEY_BYTES, encoded.length)),
                    Base64.getEncoder()
                            .encodeToString(((XECPrivateKey) pair.getPrivate())
                                    .getScalar()
                                    .orElseThrow()));
        } catch (GeneralSecurityException missing) {
            throw new ActuatorException("this Java cannot make X25519 keys", "use a full JRE", missing);
        }
        old.forEach(keys::forget);
    }

    public void discard() {
        keys.all().keySet().forEach(keys::forget);
    }

    byte[] privateKeyFor(String publicKey) {
        return Base64.getDecoder()
                .decode(Optional.ofNullable(keys.all().get(publicKey))
                        .orElseThrow(() -> new ActuatorException(
                                "the WireGuard key has just been replaced", "wait for the next pass")));
    }
}
