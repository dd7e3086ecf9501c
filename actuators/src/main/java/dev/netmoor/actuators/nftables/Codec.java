package dev.netmoor.actuators.nftables;

import static com.google.common.base.Preconditions.checkArgument;

import dev.netmoor.model.resource.Resource;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * Converts one type of resource to and from a set element.
 *
 * @param sets matches the names of the sets and maps that hold the resource
 * @param decoder needs no validation, because an element counts only if its resource encodes to the same element
 */
record Codec<R extends Resource>(
        Class<R> type, Pattern sets, Function<R, Element> encoder, Function<Element, R> decoder) {
    Codec(Class<R> type, String sets, Function<R, Element> encoder, Function<Element, R> decoder) {
        this(type, Pattern.compile(sets), encoder, decoder);
    }

    Element encode(Resource resource) {
        return encoder.apply(type.cast(resource));
    }

    /** Throws {@link IllegalArgumentException} if netmoor could not have written this element. */
    R decode(Element element) {
        R resource = decoder.apply(element);
        checkArgument(encoder.apply(resource).equals(element), "the element is not in the form that netmoor writes");
        return resource;
    }
}
