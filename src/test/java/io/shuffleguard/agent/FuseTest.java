package io.shuffleguard.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class FuseTest {
  private final Fuse fuse = new Fuse();

  /** Stands for a method of Spark's that waits. */
  static final class Scheduler {
    public boolean work() throws InterruptedException {
      new CountDownLatch(1).await();
      return true;
    }
  }

  @Test
  void anInterruptIsKept() {
    Thread.currentThread().interrupt();
    assertThat(fuse.guard(new Scheduler()::work, false)).isFalse();
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void anInterruptInsideAReflectiveCallIsKept() {
    Thread.currentThread().interrupt();
    assertThat(fuse.guard(() -> Internals.call(new Scheduler(), "work"), "off")).isEqualTo("off");
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void anyOtherFaultTurnsTheAgentOffOnce() {
    AtomicInteger handOvers = new AtomicInteger();
    fuse.onBlow(handOvers::incrementAndGet);
    assertThat(fuse.guard(() -> Internals.get(this, "absent"), "off")).isEqualTo("off");
    assertThat(fuse.guard(() -> "on", "off")).isEqualTo("off");
    assertThat(handOvers).hasValue(1);
    assertThat(Thread.interrupted()).isFalse();
  }
}
