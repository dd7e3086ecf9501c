package dev.netmoor.reconciler.rehearsal;

import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.inventory.Engine;
import dev.netmoor.policies.parse.Place;
import dev.netmoor.reconciler.preview.Scene;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The host that a Compose project is tried on, and what comes to light.
 *
 * @param hostIsKnown false without a snapshot, when what is not in the scene may yet be on the real host
 */
record Stage(Scene scene, boolean hostIsKnown, StandIns standIns, List<Problem> problems) {
    Engine engine() {
        return scene.inventory().engine();
    }

    void error(ProblemCode code, @Nullable String container, Place place, String cause, String cure) {
        problems.add(place.cause().forContainer(container).error(code, cause, cure));
    }

    /** Unlike any of Docker's. */
    static String newId(String name) {
        return "new:" + name;
    }
}
