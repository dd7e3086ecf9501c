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

/** The host's WireGuard key. The private half goes from the store to the kernel, and nowhere else. */
public final class Keyring {
    static final int KEY_BYTES = 32;

    private final Originals keys;

    public Keyring(Originals store) {
        keys = new SavedOriginals(store, "wireguard-key ");
    }

    /** Empty if there is none yet. */
    public String publicKey() {
        return keys.all().keySet().stream().findFirst().orElse("");
    }

    /** A crash in between leaves two keys, of which either will do. */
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
                        .orElseThrow(() ->
                                new ActuatorException("that key has just been replaced", "wait for the next pass")));
    }
}
