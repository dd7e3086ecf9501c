package dev.netmoor.policies.templates;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.templates.RenderedFile;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Template;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.parse.policyfile.TemplateLanguage;
import dev.netmoor.policies.topology.Peers;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** One template of the policy file: a file on the host that follows the containers. A template can read all of them. */
public record TemplatePolicy(Topology topology, Template template) implements Policy {
    public static void select(Topology topology, Selection selection) {
        for (Template template : topology.inventory().policy().templates()) {
            selection.add(template.target(), new TemplatePolicy(topology, template));
        }
    }

    @Override
    public void evaluate(PolicyOutput output) {
        Provenance provenance = Provenance.ofTemplate(template);
        Optional<RenderedFile> file = template.knownDigest() == null
                ? render(provenance, output)
                : Optional.of(new RenderedFile(template.target(), template.knownDigest(), null))
                        .filter(RenderedFile::intact);
        output.add(
                Scope.HOST,
                file.map(rendered -> new DesiredResource(rendered, provenance))
                        .orElseGet(() -> new DesiredResource(
                                new RenderedFile(template.target(), "", null), provenance, DesiredResource.Mode.KEEP)));
    }

    private Optional<RenderedFile> render(Provenance provenance, PolicyOutput output) {
        Template.Notice notice = template.signal();
        List<ResolvedContainer> readers = notice == null
                ? List.of()
                : topology.peers().find(new Peer.Named(notice.container()), null).stream()
                        .filter(container -> !container.isRemote())
                        .toList();
        if (notice != null && readers.isEmpty()) {
            output.report(provenance.notice(
                    ProblemCode.PEER_ABSENT,
                    Peers.absent(notice.container()) + ", so no container is signalled when " + template.target()
                            + " changes",
                    "start it, or correct the name"));
        }
        TemplateVariables variables = new TemplateVariables(topology, readers.isEmpty() ? null : readers.get(0));
        try {
            String content = TemplateLanguage.render(
                    template.source(), template.text(), variables.variables(), variables::members);
            List<Sandbox> signalled = readers.stream()
                    .flatMap(reader -> Stream.ofNullable(reader.docker().sandbox()))
                    .toList();
            return Optional.of(RenderedFile.of(
                    template.target(),
                    new RenderedFile.Delivery(content, notice == null ? null : notice.name(), signalled, null)));
        } catch (BadInputException failure) {
            output.report(provenance.error(
                    ProblemCode.TEMPLATE_FAILED,
                    failure.reason() + ", so " + template.target() + " stays as it is",
                    failure.cure()));
            return Optional.empty();
        }
    }
}
