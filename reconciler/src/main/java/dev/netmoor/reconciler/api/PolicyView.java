package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.settings.PolicyText;
import org.jspecify.annotations.Nullable;

/**
 * The response of {@code GET /v1/policy} on the control socket.
 *
 * @param file the policy file that is in force, or null if there is none
 */
public record PolicyView(@JsonProperty("file") @Nullable PolicyText file) {}
