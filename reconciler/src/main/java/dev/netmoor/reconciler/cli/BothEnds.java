package dev.netmoor.reconciler.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.explain.ConnectionExplainer;
import dev.netmoor.policies.explain.TraceResult;
import dev.netmoor.reconciler.api.ErrorView;
import dev.netmoor.reconciler.api.NodeQuestion;
import dev.netmoor.reconciler.http.ControlClient;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Completes the results of {@code why} with what the other nodes of a cluster say about their ends. */
record BothEnds(ControlClient daemon, String ownNode, ConnectionExplainer explainer) {
    List<TraceResult> of(List<TraceResult> local) {
        List<TraceResult> ofClients = askFor(true, local, (earlier, answer) -> answer);
        return askFor(false, ofClients, TraceResult::then).stream()
                .map(TraceResult::withoutReferrals)
                .toList();
    }

    /** Each node gets one question with all of its connections. */
    private List<TraceResult> askFor(boolean clients, List<TraceResult> results, BinaryOperator<TraceResult> combine) {
        Map<TraceResult.OtherNode, TraceResult> answers = new HashMap<>();
        results.stream()
                .flatMap(result -> Stream.ofNullable(result.notJudged()))
                .filter(end -> end.hasClient() == clients)
                .distinct()
                .collect(Collectors.groupingBy(TraceResult.OtherNode::node))
                .forEach((node, ends) -> {
                    List<TraceResult> answered = ask(node, new NodeQuestion(ends));
                    for (int index = 0; index < ends.size(); index++) {
                        answers.put(ends.get(index), answered.get(index));
                    }
                });
        return results.stream()
                .map(result -> Optional.ofNullable(answers.get(result.notJudged()))
                        .map(answer -> combine.apply(result, answer))
                        .orElse(result))
                .toList();
    }

    private List<TraceResult> ask(String node, NodeQuestion question) {
        boolean isOwn = node.equals(ownNode);
        NodeQuestion.Answer answer = isOwn
                ? question.answerBy(explainer)
                : daemon.post(
                        "/v1/nodes/" + URLEncoder.encode(node, UTF_8) + "/why", question, NodeQuestion.Answer.class);
        ErrorView error = answer.error();
        if (error != null) {
            throw new BadInputException("the node " + node + " cannot judge its end: " + error.cause(), error.cure());
        }
        return answer.results().stream()
                .map(result -> isOwn ? result : result.on(node))
                .toList();
    }
}
