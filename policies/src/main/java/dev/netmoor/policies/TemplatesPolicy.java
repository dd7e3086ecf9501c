package dev.netmoor.policies;

import dev.netmoor.model.BadInputException;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.RenderedFile;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Template;
import dev.netmoor.policies.parse.TemplateLanguage;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** {@code templates}: files on the host that follow the containers. */
record TemplatesPolicy(Roster roster, Wishes wishes) {
    void wish() {
        for (Template template : roster.inventory().policy().templates()) {
            Cause cause = Cause.ofTemplate(template);
            Optional<RenderedFile> file = template.knownDigest() == null
                    ? render(template, cause)
                    : Optional.of(new RenderedFile(template.target(), template.knownDigest(), null))
                            .filter(RenderedFile::intact);
            wishes.add(
                    Scope.HOST,
                    file.map(good -> new Wanted(good, cause))
                            .orElseGet(() -> new Wanted(
                                    new RenderedFile(template.target(), "", null), cause, Wanted.Mode.KEEP)));
        }
    }

    private Optional<RenderedFile> render(Template template, Cause cause) {
        Template.Notice notice = template.signal();
        List<Member> readers = notice == null
                ? List.of()
                : roster.peers().find(new Peer.Named(notice.container()), null).stream()
                        .filter(member -> !member.isFar())
                        .toList();
        if (notice != null && readers.isEmpty()) {
            wishes.report(cause.notice(
                    ProblemCode.PEER_ABSENT,
                    Policies.NO_SUCH_PEER + notice.container() + ", so nobody is told when " + template.target()
                            + " changes",
                    "start it, or correct the name"));
        }
        TemplateFacts facts = new TemplateFacts(roster, readers.isEmpty() ? null : readers.get(0));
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
            wishes.report(cause.error(
                    ProblemCode.TEMPLATE_FAILED,
                    failure.reason() + ", so " + template.target() + " stays as it is",
                    failure.cure()));
            return Optional.empty();
        }
    }
}
