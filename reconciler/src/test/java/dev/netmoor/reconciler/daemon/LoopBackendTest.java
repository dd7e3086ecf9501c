package dev.netmoor.reconciler.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

class LoopBackendTest {
    @Test
    void aClientThatGivesUpDoesNotInterruptTheLoop() throws InterruptedException {
        Scheduler loop = Schedulers.newSingle("loop", true);
        CountDownLatch passing = new CountDownLatch(1);
        CountDownLatch clientGone = new CountDownLatch(1);
        AtomicBoolean finished = new AtomicBoolean();
        Mono<Boolean> pass = Mono.fromCallable(() -> {
            passing.countDown();
            clientGone.await();
            return finished.getAndSet(true);
        });

        Disposable client = LoopBackend.uncancellable(pass.subscribeOn(loop)).subscribe();
        passing.await();
        client.dispose();
        clientGone.countDown();
        loop.disposeGracefully().block(Duration.ofSeconds(30));

        assertThat(finished).isTrue();
    }
}
