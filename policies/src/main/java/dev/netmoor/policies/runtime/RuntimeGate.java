package dev.netmoor.policies.runtime;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.driver.StartGate;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Judges after a pass whether a held container may run its first instruction. */
public record RuntimeGate(Desired desired, Function<Scope, Observed> observed, List<Problem> problems) {
    /** These say of a restriction that it does not hold, or that netmoor could not work out what it needs. */
    private static final Set<ProblemCode> NOT_RESTRICTED = Set.of(
            ProblemCode.TRAFFIC_UNFILTERED,
            ProblemCode.FIREWALL_NOT_IN_FORCE,
            ProblemCode.PASS_FAILED,
            ProblemCode.INTERNAL_ERROR);

    private static final Set<ProblemCode> ADDRESS_AWAITED =
            Set.of(ProblemCode.CLAIM_PENDING, ProblemCode.NETWORK_PENDING);

    /** Returns why the pass proves nothing about the container, if it does not. A later pass may. */
    public Optional<ErrorDetail> doubtAbout(Container held, boolean hasSettings) {
        boolean evaluated = current(held.id())
                        .filter(known -> Objects.equals(known.sandbox(), held.sandbox()))
                        .isPresent()
                && (!hasSettings || desired.settings().containsKey(held.name()));
        Optional<Problem> reason = problems.stream()
                .filter(problem -> (problem.code() == ProblemCode.PASS_FAILED && problem.container() == null)
                        || (problem.code() == ProblemCode.VETH_NOT_FOUND
                                && held.name().equals(problem.container())))
                .findFirst();
        if (reason.isPresent() || evaluated) {
            return reason.map(problem -> new ErrorDetail(problem.place() + ": " + problem.cause(), problem.cure()));
        }
        return Optional.of(new ErrorDetail(
                "netmoor has not read Docker's state, or cannot see the container's process",
                "see netmoor status, and run netmoor in the host's PID namespace"));
    }

    /** Returns whether an address that {@code networks} asks for is still on its way. */
    public boolean awaitsAddress(Container held) {
        return problemsOf(held).anyMatch(problem -> ADDRESS_AWAITED.contains(problem.code()));
    }

    /** Throws {@link BadInputException} unless every restriction on the container's network namespace is in force. */
    public void check(Container held) {
        checkOwn(held);
        Optional.ofNullable(held.networkOwner()).flatMap(this::current).ifPresent(this::checkOwn);
    }

    private void checkOwn(Container container) {
        problemsOf(container)
                .filter(problem -> problem.isError()
                        && (NOT_RESTRICTED.contains(problem.code())
                                || problem.source().key() == Key.ROUTES))
                .min(Comparator.comparing(problem -> problem.code() == ProblemCode.FIREWALL_NOT_IN_FORCE))
                .ifPresent(problem -> {
                    throw new BadInputException(problem.place() + ": " + problem.cause(), problem.cure());
                });
        new StartGate(container, null, desired, true).check(observed.apply(Scope.HOST), problems);
        Sandbox sandbox = container.sandbox();
        if (sandbox != null) {
            List<Resource> inside = observed.apply(sandbox).ours();
            desired.in(sandbox).stream()
                    .filter(each -> each.isMade() && each.resource().kind().restricts())
                    .forEach(each -> StartGate.require(
                            each.provenance(),
                            Optional.of(each.resource()).filter(needed -> !inside.contains(needed))));
        }
    }

    private Stream<Problem> problemsOf(Container container) {
        return problems.stream().filter(problem -> container.name().equals(problem.container()));
    }

    private Optional<Container> current(String idOrName) {
        return desired.docker().containers().stream()
                .filter(known -> known.id().equals(idOrName) || known.name().equals(idOrName))
                .findFirst();
    }
}
