package dev.netmoor.policies.templates;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.templates.RenderedFile;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Template;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.Policies;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.parse.policyfile.TemplateLanguage;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** {@code templates}: files on the host that follow the containers. */
public record TemplatesPolicy(Topology topology, PolicyOutput output) {
    public void wish() {
        for (Template template : topology.inventory().policy().templates()) {
            Provenance cause = Provenance.ofTemplate(template);
            Optional<RenderedFile> file = template.knownDigest() == null
                    ? render(template, cause)
                    : Optional.of(new RenderedFile(template.target(), template.knownDigest(), null))
                            .filter(RenderedFile::intact);
            output.add(
                    Scope.HOST,
                    file.map(good -> new DesiredResource(good, cause))
                            .orElseGet(() -> new DesiredResource(
                                    new RenderedFile(template.target(), "", null), cause, DesiredResource.Mode.KEEP)));
        }
    }

    private Optional<RenderedFile> render(Template template, Provenance cause) {
        Template.Notice notice = template.signal();
        List<ResolvedContainer> readers = notice == null
                ? List.of()
                : topology.peers().find(new Peer.Named(notice.container()), null).stream()
                        .filter(member -> !member.isRemote())
                        .toList();
        if (notice != null && readers.isEmpty()) {
            output.report(cause.notice(
                    ProblemCode.PEER_ABSENT,
                    Policies.NO_SUCH_PEER + notice.container() + ", so nobody is told when " + template.target()
                            + " changes",
                    "start it, or correct the name"));
        }
        TemplateVariables facts = new TemplateVariables(topology, readers.isEmpty() ? null : readers.get(0));
        try {
            String content =
                    TemplateLanguage.render(template.source(), template.text(), facts.variables(), facts::members);
            return Optional.of(RenderedFile.of(
                    template.target(),
                    new RenderedFile.Delivery(
                            content,
                            notice == null ? null : notice.name(),
                            readers.stream()
                                    .flatMap(member ->
                                            Stream.ofNullable(member.container().sandbox()))
                                    .toList(),
                            null)));
        } catch (BadInputException failure) {
            output.report(cause.error(
                    ProblemCode.TEMPLATE_FAILED,
                    failure.reason() + ", so " + template.target() + " stays as it is",
                    failure.cure()));
            return Optional.empty();
        }
    }
}
