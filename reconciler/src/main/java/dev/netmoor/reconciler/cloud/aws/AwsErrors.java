package dev.netmoor.reconciler.cloud.aws;

import com.google.common.base.Strings;
import com.google.common.base.Throwables;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.cloud.CloudException;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.SdkException;

/** Words the SDK's failures. AWS's own messages hold request IDs, which would make each attempt a new problem. */
final class AwsErrors {
    private static final Logger LOG = LoggerFactory.getLogger(AwsErrors.class);
    private static final int FIRST_SERVER_ERROR = 500;

    private AwsErrors() {}

    static <T> T during(String action, Supplier<T> request) {
        try {
            return request.get();
        } catch (SdkException failure) {
            throw explained(action, "", failure);
        }
    }

    /** Two nodes may delete one route, so it is no failure that the route is gone. */
    static void during(String action, String table, Runnable request) {
        try {
            request.run();
        } catch (SdkException failure) {
            if (!(action.equals("DeleteRoute") && codeOf(failure).equals("InvalidRoute.NotFound"))) {
                throw explained(action, " on " + table, failure);
            }
        }
    }

    private static CloudException explained(String action, String object, SdkException failure) {
        LOG.debug("{} failed", action, failure);
        if (!(failure instanceof AwsServiceException answer)) {
            return withoutAnswer(failure);
        }
        if (answer.isThrottlingException()) {
            return new CloudException(
                    ProblemCode.CLOUD_UNAVAILABLE,
                    "AWS throttles this account's requests to EC2",
                    "wait, because netmoor backs off, or have the request rate raised");
        }
        if (answer.statusCode() >= FIRST_SERVER_ERROR) {
            return new CloudException(
                    ProblemCode.CLOUD_UNAVAILABLE,
                    "EC2 answers with the status " + answer.statusCode(),
                    "wait; the routes stay as they are");
        }
        String refusal = "AWS refuses ec2:" + action + object;
        return switch (codeOf(failure)) {
            case "UnauthorizedOperation" ->
                new CloudException(
                        ProblemCode.CLOUD_REFUSED,
                        refusal + " for lack of permission",
                        "allow that action in this host's IAM policy");
            case "AuthFailure", "RequestExpired" ->
                new CloudException(
                        ProblemCode.CLOUD_REFUSED,
                        "AWS does not accept this host's credentials",
                        "renew them, and check the host's clock");
            case "RouteLimitExceeded" ->
                new CloudException(
                        ProblemCode.CLOUD_REFUSED,
                        refusal + ", because the table is full",
                        "raise the VPC quota \"Routes per route table\", or use across: vxlan");
            default ->
                new CloudException(
                        ProblemCode.CLOUD_REFUSED,
                        refusal + " ("
                                + Text.printable(codeOf(failure) + ": "
                                        + answer.awsErrorDetails().errorMessage()) + ")",
                        "check cluster.aws and the region, and that the network's subnet lies outside the VPC's own");
        };
    }

    private static CloudException withoutAnswer(SdkException failure) {
        String message = Strings.nullToEmpty(failure.getMessage());
        if (message.startsWith("Unable to load credentials")) {
            return new CloudException(
                    ProblemCode.CLOUD_REFUSED,
                    "the AWS SDK finds no credentials",
                    "give the instance an IAM role, or give the daemon AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY");
        }
        if (message.startsWith("Unable to load region")) {
            return new CloudException(
                    ProblemCode.CLOUD_REFUSED, "the AWS SDK finds no region", "give the daemon AWS_REGION");
        }
        return new CloudException(
                ProblemCode.CLOUD_UNAVAILABLE,
                "EC2 does not answer ("
                        + Throwables.getRootCause(failure).getClass().getSimpleName() + ")",
                "let this host reach EC2's endpoint; the routes stay as they are");
    }

    private static String codeOf(SdkException failure) {
        return failure instanceof AwsServiceException answer && answer.awsErrorDetails() != null
                ? Strings.nullToEmpty(answer.awsErrorDetails().errorCode())
                : "";
    }
}
