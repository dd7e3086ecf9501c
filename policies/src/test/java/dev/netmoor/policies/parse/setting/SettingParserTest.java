package dev.netmoor.policies.parse.setting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.settings.Key;
import dev.netmoor.model.text.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingParserTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            LINKS | db | db
            LINKS | ' db : my_database ' | db:my_database
            LINKS | /db:alias | db:alias
            LINKS | /db:/web/alias | db:alias
            LINKS | db.common | db.common
            LINKS | 4f2a9c1b7e00:db | 4f2a9c1b7e00:db
            LINKS | LABEL : com.example/Role = a:b : cache | label:com.example/Role=a:b:cache
            DOCKER_LINKS | YES | on
            DOCKER_LINKS | False | off
            SHARE_ENV | POSTGRES_* | POSTGRES_*
            HOSTS | api.internal = 10.9.0.4 | api.internal=10.9.0.4
            HOSTS | api:10.9.0.4 | api=10.9.0.4
            HOSTS | api:FD00:0::4 | api=fd00::4
            HOSTS | api=[fd00::4] | api=fd00::4
            HOSTS | api:::1 | api=::1
            PUBLISH | 80 | 80/tcp
            PUBLISH | :80 | 80/tcp
            PUBLISH | 0:80/ | 80/tcp
            PUBLISH | 8080 : 80 / UDP | 8080:80/udp
            PUBLISH | 127.0.0.1::80/sctp | 127.0.0.1::80/sctp
            PUBLISH | 127.0.0.1:0:80 | 127.0.0.1::80/tcp
            PUBLISH | [::]:8080:80 | [::]:8080:80/tcp
            PUBLISH | [fd00::1]::80 | [fd00::1]::80/tcp
            PUBLISH | fd00::1:8080:80 | [fd00::1]:8080:80/tcp
            PUBLISH | 8000 - 8009:80 | 8000-8009:80/tcp
            PUBLISH | 8000-8001:80-81 | 8000-8001:80-81/tcp
            PUBLISH | ALL | all
            ROUTES | 10.8.0.0/24  VIA\t172.17.0.9 DEV eth0 | 10.8.0.0/24 via 172.17.0.9 dev eth0
            ROUTES | 10.8.0.1 via Host | 10.8.0.1/32 via host
            ROUTES | Default via VPN | default via VPN
            ROUTES | ::/0 via fd00:: dev eth0 | ::/0 via fd00:: dev eth0
            ROUTES | default via label: role = vpn | default via label:role=vpn
            ROUTES | Blackhole 10.66.0.0 / 16 | blackhole 10.66.0.0/16
            ROUTES | unreachable ::/0 | unreachable ::/0
            ROUTES | prohibit 10.0.0.1 | prohibit 10.0.0.1/32
            NEIGHBORS | 10.0.0.2 = 02-00-00-00-00-0A | 10.0.0.2=02:00:00:00:00:0a
            NEIGHBORS | fe80::2=02:00:00:00:00:01 dev eth0.20 | fe80::2=02:00:00:00:00:01 dev eth0.20
            """)
    void parsesCommonSpellings(Key key, String written, String canonical) {
        assertThat(SettingParser.parse(key, written)).hasToString(canonical);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            LINKS | '' | is not the name of a container
            LINKS | db cache | is not one link
            LINKS | db: | is not a host name
            LINKS | db:a#b | is not a host name
            LINKS | db:$(id) | is not a host name
            LINKS | db:5432 | is a number or an address
            LINKS | db:a:b | more than one colon
            LINKS | label:role=db | has no alias
            LINKS | label:role:db | does not name a label and its value
            LINKS | 10.0.0.5:db | a link leads to a container
            LINKS | host | a link leads to a container
            DOCKER_LINKS | ture | did you mean "true"?
            SHARE_ENV | PASSWORD=secret | "PASSWORD=..." is not the name of a variable
            HOSTS | api | write NAME=ADDRESS
            HOSTS | 10.9.0.4=api | where a host name belongs
            HOSTS | a b=10.9.0.4 | is not a host name
            HOSTS | api=10.9.0 | is not an IP address
            PUBLISH | 80:0 | out of range
            PUBLISH | 65536:80 | out of range
            PUBLISH | 80:80/icmp | is not a protocol
            PUBLISH | 53/udp:53 | put the protocol last
            PUBLISH | 80:80-81 | make both ranges the same length
            PUBLISH | 127.0.0.1:80 | ADDRESS::PORT
            PUBLISH | [::]:80 | ADDRESS::PORT
            PUBLISH | localhost:80:80 | is not an IP address
            PUBLISH | [::1]:80:80 | publish on 127.0.0.1 instead
            PUBLISH | 224.0.0.1:80:80 | multicast
            ROUTES | '' | is not a route
            ROUTES | defualt via vpn | did you mean "default"?
            ROUTES | default vai vpn | did you mean "via"?
            ROUTES | 10.0.0.0/8 | is not a route
            ROUTES | 10.0.0.1/8 via vpn | host bits
            ROUTES | 10.0.0.0/8 via fd00::1 | use an IPv4 gateway
            ROUTES | default via 172.17.0 | is not an IP address
            ROUTES | default via 172.17.0.256 | is not an IP address
            ROUTES | default via 172.17.O.9 | is not an IP address
            ROUTES | default via 10.0.0.0/8 | is not one gateway
            ROUTES | default via any | is not one gateway
            ROUTES | default via 0.0.0.0 | cannot be a gateway
            ROUTES | default via vpn metric 5 | "metric 5" is not understood
            ROUTES | default via vpn dev abcdefghijklmnop | is not a device name
            ROUTES | default via vpn dev .. | is not a device name
            ROUTES | default via vpn dev a"b | is not a device name
            ROUTES | blackhole default | blackhole 0.0.0.0/0
            ROUTES | blackhole 10.0.0.0/8 via vpn | and one network
            NEIGHBORS | 10.0.0.2 | write ADDRESS=MAC
            NEIGHBORS | 10.0.0.2=02:00 | is not a MAC address
            NEIGHBORS | ff02::1=02:00:00:00:00:01 | cannot be a neighbor
            """)
    void explainsEachInvalidItem(Key key, String written, String message) {
        assertThatThrownBy(() -> SettingParser.parse(key, written))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void refusesAnItemPastTheLimit() {
        String longest = "A".repeat(SettingParser.LONGEST_ITEM);

        assertThat(SettingParser.parse(Key.SHARE_ENV, longest)).hasToString(longest);
        assertThatThrownBy(() -> SettingParser.parse(Key.SHARE_ENV, longest + "A"))
                .hasMessageContaining("too long");
    }
}
