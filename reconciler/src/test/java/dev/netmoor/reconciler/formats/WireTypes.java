package dev.netmoor.reconciler.formats;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.google.common.collect.Multimap;
import com.google.common.collect.TreeMultimap;
import com.google.common.primitives.Primitives;
import dev.netmoor.model.catalog.ResourceTypes;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Walks every type that can be written as part of a document, and asks Jackson what it would call each field. */
final class WireTypes {
    private static final ObjectMapper JSON = JsonMapper.builder()
            .visibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
            .build();

    private final Multimap<String, String> names = TreeMultimap.create();
    private final Set<String> unpinned = new TreeSet<>();
    private final Set<Class<?>> enums = new HashSet<>();

    WireTypes(Map<String, Class<?>> documents) {
        documents.forEach((name, root) -> walk(name, JSON.constructType(root)));
    }

    /** Maps each path to its JSON type, or to its enum's quoted constants. */
    Multimap<String, String> names() {
        return names;
    }

    /** Returns the record components and enum constants that are written under their Java names. */
    Set<String> unpinned() {
        return unpinned;
    }

    Set<Class<?>> enums() {
        return enums;
    }

    private void walk(String path, JavaType type) {
        Class<?> raw = Primitives.wrap(type.getRawClass());
        if (type.isMapLikeType()) {
            walk(path + "{key}", type.getKeyType());
            walk(path + "{}", type.getContentType());
        } else if (type.isContainerType()) {
            walk(path + "[]", type.getContentType());
        } else if (raw.isEnum()) {
            walkEnum(path, raw);
        } else if (raw.isRecord() || raw == BlockSet.class) {
            walkRecord(path, raw);
        } else if (raw == Resource.class) {
            Stream.of(Kind.values()).forEach(kind -> walkRecord(path + "(" + kind + ")", ResourceTypes.of(kind)));
        } else if (raw == ClusterRecord.class) {
            Stream.of(ClusterRecord.class.getAnnotation(JsonSubTypes.class).value())
                    .forEach(subtype -> walkRecord(path + "(" + subtype.name() + ")", subtype.value()));
        } else if (raw == Setting.class) {
            // A setting is written as its key and the text that users type.
            walkEnum(path + ".key", Key.class);
        } else {
            names.put(path, jsonTypeOf(raw, path));
        }
    }

    private void walkRecord(String path, Class<?> record) {
        BeanDescription description = describe(record);
        AnnotatedMember value = description.findJsonValueAccessor();
        if (value != null) {
            walk(path, value.getType());
            return;
        }
        for (BeanPropertyDefinition field : description.findProperties()) {
            if (!field.isExplicitlyNamed()) {
                unpinned.add(record.getName() + "." + field.getInternalName());
            }
            walk(path + "." + field.getName(), field.getAccessor().getType());
        }
    }

    private void walkEnum(String path, Class<?> type) {
        enums.add(type);
        Stream.of(type.getEnumConstants())
                .forEach(constant -> names.put(path, JSON.valueToTree(constant).toString()));
        if (describe(type).findJsonValueAccessor() == null) {
            Stream.of(type.getFields())
                    .filter(field -> field.isEnumConstant() && !isNamed(field.getAnnotation(JsonProperty.class)))
                    .forEach(field -> unpinned.add(type.getName() + "." + field.getName()));
        }
    }

    private static boolean isNamed(JsonProperty annotation) {
        return annotation != null && !annotation.value().isEmpty();
    }

    private static BeanDescription describe(Class<?> type) {
        return JSON.getSerializationConfig().introspect(JSON.constructType(type));
    }

    private static String jsonTypeOf(Class<?> type, String path) {
        if (type == String.class || type == Instant.class || type == Duration.class) {
            return "string";
        }
        if (type == Integer.class || type == Long.class) {
            return "integer";
        }
        if (type == Boolean.class) {
            return "boolean";
        }
        if (type == Object.class) {
            return "any";
        }
        throw new AssertionError(path + " is a " + type.getName() + "; teach WireTypes how that is written");
    }
}
