package io.shuffleguard.server;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BodyBudgetTest {
  private final BodyBudget budget = new BodyBudget();
  private final List<Integer> dropped = new ArrayList<>();

  private BodyBudget.Share arriving(int id, int bytes) {
    BodyBudget.Share share = new BodyBudget.Share(() -> dropped.add(id));
    budget.add(share, Buffer.buffer(new byte[bytes]));
    return share;
  }

  @Test
  void slowBodiesMakeRoomOldestFirst() {
    BodyBudget.Share whole = arriving(-1, 120_000);
    assertThat(budget.complete(whole)).isPresent();
    List<BodyBudget.Share> slow =
        IntStream.range(0, 400).mapToObj(id -> arriving(id, 120_000)).toList();
    assertThat(dropped).startsWith(0, 1).isSorted();
    assertThat((400 - dropped.size()) * 120_000L).isLessThan(BodyBudget.BYTES);
    assertThat(budget.complete(slow.get(0))).isEmpty();
    assertThat(budget.complete(slow.get(399))).isPresent();
  }

  @Test
  void aGiantPushesOutNoOtherBody() {
    IntStream.range(0, 30).forEach(id -> arriving(id, 1_000_000));
    arriving(99, 7_000_000);
    assertThat(dropped).containsExactly(99);
  }

  @Test
  void releasedMemoryIsFreeAgain() {
    IntStream.range(0, 100).forEach(id -> budget.release(arriving(id, 1_000_000)));
    assertThat(dropped).isEmpty();
  }
}
