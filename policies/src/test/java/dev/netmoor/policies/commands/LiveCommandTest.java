package dev.netmoor.policies.commands;

import static dev.netmoor.policies.commands.LiveCommand.Verb.LINK;
import static dev.netmoor.policies.commands.LiveCommand.Verb.PUBLISH;
import static dev.netmoor.policies.commands.LiveCommand.Verb.UNLINK;
import static dev.netmoor.policies.commands.LiveCommand.Verb.UNPUBLISH;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.policies.TestHost;
import org.junit.jupiter.api.Test;

class LiveCommandTest {
    private final TestHost host = new TestHost();

    @Test
    void publishThenUnpublishLeavesNoTrace() {
        host.run("web");

        assertThat(host.command(PUBLISH, "web", "8080:80", "8080:80/TCP")).isEmpty();
        assertThat(host.onHost(PortForward.class)).containsExactly("port 0.0.0.0:8080/tcp -> 172.17.0.2:80");
        assertThat(host.command(UNPUBLISH, "web", "8080")).isEmpty();
        assertThat(host.inventory().liveChanges()).isEmpty();
    }

    @Test
    void unpublishOverrulesALabelUntilThePortIsPublishedAgain() {
        host.run("web", "netmoor.publish=8080:80");

        host.command(UNPUBLISH, "web", "8080:80");
        host.run("web", "netmoor.publish=8080:80");
        assertThat(host.onHost(PortForward.class)).isEmpty();

        host.command(PUBLISH, "web", "8080:80");
        assertThat(host.onHost(PortForward.class)).hasSize(1);
    }

    @Test
    void aCommandBeatsTheContainersOwnLabel() {
        host.run("web", "netmoor.publish=8080:80");

        assertThat(host.command(PUBLISH, "web", "8080:81")).isEmpty();
        assertThat(host.onHost(PortForward.class)).containsExactly("port 0.0.0.0:8080/tcp -> 172.17.0.2:81");
        assertThat(host.problems()).singleElement().asString().startsWith("error web: label netmoor.publish");
    }

    @Test
    void aCommandForATakenPortIsRefusedWhole() {
        host.run("holder", "netmoor.publish=8080:80");
        host.run("web");

        assertThat(host.command(PUBLISH, "web", "9090:90", "8080:80"))
                .singleElement()
                .asString()
                .contains("holder has the port");
        assertThat(host.inventory().liveChanges()).isEmpty();
    }

    @Test
    void aLaterCommandCannotTakeThePortOfAnEarlierOne() {
        host.run("web");
        host.command(PUBLISH, "web", "8080:81");

        assertThat(host.command(PUBLISH, "web", "8080:80"))
                .singleElement()
                .asString()
                .contains("web has the port for 8080:81/tcp");
    }

    @Test
    void unpublishingWhatIsNotThereSaysWhatIs() {
        host.run("web", "netmoor.publish=8080:80");

        assertThat(host.command(UNPUBLISH, "web", "8081"))
                .singleElement()
                .asString()
                .contains("name one of [8080:80/tcp]");
    }

    @Test
    void linkingAnAliasAgainMovesIt() {
        host.run("web");
        host.run("blue");
        host.run("green");

        host.command(LINK, "web", "blue:api");
        host.command(LINK, "web", "green:API");
        assertThat(host.hosts("web")).containsExactly("172.17.0.4 API green");

        host.command(UNLINK, "web", "api");
        assertThat(host.hosts("web")).isEmpty();
    }

    @Test
    void aCommandCanBeTakenBackAfterItsContainerIsGone() {
        host.run("web");
        host.command(PUBLISH, "web", "8080:80");
        host.remove("web");

        assertThat(host.command(UNPUBLISH, "web", "8080:80")).isEmpty();
        assertThat(host.inventory().liveChanges()).isEmpty();
        assertThatThrownBy(() -> host.command(PUBLISH, "web", "8080:80"))
                .hasMessageContaining("there is no container named \"web\"");
    }
}
