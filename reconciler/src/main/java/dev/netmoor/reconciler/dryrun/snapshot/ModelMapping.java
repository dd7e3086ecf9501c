package dev.netmoor.reconciler.dryrun.snapshot;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.deser.std.StdDelegatingDeserializer;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.jsontype.NamedType;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.StdDelegatingSerializer;
import com.fasterxml.jackson.databind.util.StdConverter;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import dev.netmoor.model.catalog.ResourceTypes;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.parse.setting.SettingParser;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Maps records to JSON by their annotated component names, so a new kind, setting or field needs no change here. */
final class ModelMapping {
    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
    private interface Kinded {}

    /** Jackson would otherwise read the wildcard in {@code SourcedSetting<?>} as Object. */
    interface Bounded {
        @JsonDeserialize(as = Setting.class)
        Setting setting();
    }

    /** A setting is serialised as the text that users write. */
    private record Item(
            @JsonProperty("key") Key key,
            @JsonProperty("item") String item) {}

    private static final class ToItem extends StdConverter<Setting, Item> {
        @Override
        public Item convert(Setting setting) {
            return new Item(setting.key(), setting.toString());
        }
    }

    private static final class FromItem extends StdConverter<Item, Setting> {
        @Override
        public Setting convert(Item written) {
            return SettingParser.parse(written.key(), written.item());
        }
    }

    private ModelMapping() {}

    static ObjectMapper mapper() {
        JsonMapper.Builder builder = JsonMapper.builder()
                .addModule(new JavaTimeModule())
                .addModule(new SimpleModule()
                        .addSerializer(Setting.class, new StdDelegatingSerializer(new ToItem()))
                        .addDeserializer(Setting.class, new StdDelegatingDeserializer<>(new FromItem())))
                .addMixIn(Resource.class, Kinded.class)
                .addMixIn(SourcedSetting.class, Bounded.class)
                .registerSubtypes(Stream.of(Kind.values())
                        .map(kind -> new NamedType(ResourceTypes.of(kind), kind.toString()))
                        .toArray(NamedType[]::new))
                .visibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
                .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
                .enable(SerializationFeature.INDENT_OUTPUT)
                // Plain ASCII survives a shell that pipes it through the wrong code page.
                .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
        // A list that a later release adds is empty in the snapshots of earlier ones.
        Stream.of(List.class, Set.class, Map.class)
                .forEach(type -> builder.withConfigOverride(
                        type, override -> override.setSetterInfo(JsonSetter.Value.forValueNulls(Nulls.AS_EMPTY))));
        return builder.build();
    }
}
