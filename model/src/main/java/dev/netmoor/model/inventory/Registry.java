package dev.netmoor.model.inventory;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Route;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What dockerd has told netmoor as its network and IPAM driver. Docker's own lists are the truth; this bridges the time
 * in which they do not show a thing yet, or still do.
 *
 * @param habits oldest first
 */
public record Registry(
        @JsonProperty("networks") List<Entry> networks,
        @JsonProperty("claims") List<Claim> claims,
        @JsonProperty("arrivals") List<Arrival> arrivals,
        @JsonProperty("habits") List<Habit> habits) {
    public static final Registry EMPTY = new Registry(List.of(), List.of(), List.of(), List.of());

    public record Entry(
            @JsonProperty("network") Network network,
            @JsonProperty("deleted") boolean deleted,
            @JsonProperty("since") Instant since) {}

    /** A subnet or an address that was handed out, and is not yet a network's or an endpoint's. */
    public record Claim(
            @JsonProperty("block") Cidr block,
            @JsonProperty("since") Instant since) {}

    /**
     * An endpoint.
     *
     * @param container as far as it could be learned; null before it joins, and once Docker shows it
     * @param loans routes that Docker added at our request, and which therefore lack our mark
     */
    public record Arrival(
            @JsonProperty("endpoint") Endpoint endpoint,
            @JsonProperty("container") @Nullable Container container,
            @JsonProperty("loans") List<Route> loans,
            @JsonProperty("since") Instant since) {
        public Arrival {
            loans = List.copyOf(loans);
        }

        public Arrival at(Endpoint.Stage stage, Instant now) {
            return new Arrival(endpoint.at(stage), stage == Endpoint.Stage.TAKEN ? container : null, loans, now);
        }
    }

    /** An address that a container of this name has had, and should get again. */
    public record Habit(
            @JsonProperty("container") String container,
            @JsonProperty("address") IpAddress address) {}

    public Registry {
        networks = List.copyOf(networks);
        claims = List.copyOf(claims);
        arrivals = List.copyOf(arrivals);
        habits = List.copyOf(habits);
    }

    public Optional<Arrival> arrival(String endpointId) {
        return arrivals.stream()
                .filter(arrival -> arrival.endpoint().id().equals(endpointId))
                .findFirst();
    }

    public Registry with(Entry entry) {
        return new Registry(replacing(networks, entry, other -> other.network().id()), claims, arrivals, habits);
    }

    public Registry with(Claim claim) {
        return new Registry(networks, replacing(claims, claim, Claim::block), arrivals, habits);
    }

    public Registry with(Arrival arrival) {
        return new Registry(
                networks,
                claims,
                replacing(arrivals, arrival, other -> other.endpoint().id()),
                habits);
    }

    public Registry withoutClaimsOn(Collection<Cidr> blocks) {
        return new Registry(
                networks,
                claims.stream().filter(claim -> !blocks.contains(claim.block())).toList(),
                arrivals,
                habits);
    }

    private static <T> List<T> replacing(List<T> items, T item, Function<T, Object> key) {
        return Stream.concat(items.stream().filter(other -> !key.apply(other).equals(key.apply(item))), Stream.of(item))
                .toList();
    }
}
