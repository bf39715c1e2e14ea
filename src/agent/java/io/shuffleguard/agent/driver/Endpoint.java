package io.shuffleguard.agent.driver;

import io.shuffleguard.agent.Messages;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.apache.spark.rpc.RpcCallContext;
import org.apache.spark.rpc.RpcEndpoint;
import org.apache.spark.rpc.RpcEnv;
import scala.PartialFunction;
import scala.runtime.AbstractPartialFunction;
import scala.runtime.BoxedUnit;

/**
 * Answers executors' {@link Messages}. Only one that has files to recover waits for the scheduler.
 */
final class Endpoint implements RpcEndpoint {
  private final String context = UUID.randomUUID().toString();
  private final Map<String, Long> readyAt = new ConcurrentHashMap<>();
  private final RpcEnv rpcEnv;
  private final Fuse fuse;
  private volatile BiConsumer<Object, RpcCallContext> aboutLosses = (message, call) -> refuse(call);

  Endpoint(RpcEnv rpcEnv, Fuse fuse) {
    this.rpcEnv = rpcEnv;
    this.fuse = fuse;
  }

  /** When an executor's agent said that it was ready; 0 if it has not. */
  long readyAt(String executor) {
    return readyAt.getOrDefault(executor, 0L);
  }

  void serve(EventGate gate, Losses losses) {
    aboutLosses =
        (message, call) ->
            gate.execute(
                () -> {
                  Optional<Object> answer =
                      fuse.guard(() -> Optional.of(answer(message, losses)), Optional.empty());
                  if (answer.isPresent()) {
                    call.reply(answer.get());
                  } else {
                    refuse(call);
                  }
                });
  }

  @Override
  public RpcEnv rpcEnv() {
    return rpcEnv;
  }

  @Override
  public PartialFunction<Object, BoxedUnit> receiveAndReply(RpcCallContext call) {
    return new AbstractPartialFunction<Object, BoxedUnit>() {
      @Override
      public boolean isDefinedAt(Object message) {
        return true;
      }

      @Override
      public BoxedUnit apply(Object message) {
        handle(message, call);
        return BoxedUnit.UNIT;
      }
    };
  }

  private void handle(Object message, RpcCallContext call) {
    if (fuse.isBlown()) {
      refuse(call);
    } else if (message instanceof Messages.Hello) {
      call.reply(context);
    } else if (message instanceof Messages.Ready) {
      readyAt.put(((Messages.Ready) message).executor, System.currentTimeMillis());
      call.reply(true);
    } else {
      aboutLosses.accept(message, call);
    }
  }

  private static Object answer(Object message, Losses losses) {
    if (message instanceof Messages.Search) {
      return losses.wantedFrom(((Messages.Search) message).executor);
    }
    Messages.Found found = (Messages.Found) message;
    return losses.found(found.location.executorId(), found.location, found.outputs);
  }

  private static void refuse(RpcCallContext call) {
    call.sendFailure(new IllegalStateException("the driver's agent is not running"));
  }
}
