package io.didstream.app.verify;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.didstream.app.http.Response;
import io.didstream.app.kafka.Cluster;
import io.didstream.app.kafka.LookupWriter;
import io.didstream.app.kafka.Pipeline;
import io.didstream.model.did.Lookup;
import io.didstream.model.verdict.Verdict;
import io.didstream.verifier.Outcome;
import io.didstream.verifier.Request;
import io.didstream.verifier.Verifier;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.jspecify.annotations.Nullable;

/**
 * Verifies tokens for callers who wait for the answer. It judges as the stream does, and publishes
 * only lookups.
 *
 * <pre>
 *   submit ──▶ a worker verifies ──▶ answer
 *                 ▲        │ something is missing
 *                 └─ waits, on no thread, until that arrives or the time is up
 * </pre>
 *
 * <p>There are no more workers than cores, so costly tokens leave the stream's threads their share.
 */
public final class VerifyService implements AutoCloseable {
  private static final long FIRST_POLL_MILLIS = 5;
  private static final long LONGEST_POLL_MILLIS = 100;
  private static final Response BUSY =
      Response.later(
          429, "As many tokens are under way as http-verify-concurrency allows; try again");
  private static final Response BEHIND =
      Response.later(
          503, "No token is verified while documents or lists may be out of date; see /ready");

  /** What a request turns out to ask for, once it has been read. */
  public sealed interface Plan {}

  /** An answer that needs no verdict, such as that to a malformed request. */
  public record Reply(Response response) implements Plan {}

  /** A token, with the headers that its caller may not set, and how to word its verdict. */
  public record Verify(
      Request request, Set<String> forbidden, Duration timeout, Function<Verdict, Response> wording)
      implements Plan {}

  private final Verifier verifier;
  private final Semaphore permits;
  private final ExecutorService workers =
      Executors.newFixedThreadPool(
          Runtime.getRuntime().availableProcessors(), task -> new Thread(task, "didstream-verify"));
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "didstream-verify-wait"));
  private volatile @Nullable Stores stores;
  private @Nullable LookupWriter lookups;

  /** Until it is attached, every answer is 503. */
  public VerifyService(Verifier verifier, int concurrency) {
    this.verifier = verifier;
    permits = new Semaphore(concurrency);
  }

  public void attach(Pipeline pipeline, Cluster cluster) {
    lookups = new LookupWriter(cluster, pipeline.settings().topics());
    attach(new PipelineStores(pipeline, lookups));
  }

  void attach(Stores attached) {
    stores = attached;
  }

  public Verifier verifier() {
    return verifier;
  }

  /**
   * Returns at once. {@code reading} runs on a worker, since a large request takes time to read.
   */
  public CompletableFuture<Response> submit(Supplier<Plan> reading) {
    Stores current = stores;
    if (current == null) {
      return completedFuture(BEHIND);
    }
    if (!permits.tryAcquire()) {
      return completedFuture(BUSY);
    }
    Job job = new Job(current);
    // The permit is free before the caller has its answer, and can send its next request.
    CompletableFuture<Response> released = job.answer.whenComplete((any, e) -> permits.release());
    job.onWorker(() -> job.start(reading.get()));
    return released;
  }

  /** One request. Its steps run one after another. */
  private final class Job {
    final CompletableFuture<Response> answer = new CompletableFuture<>();
    private final Stores from;
    private final Instant arrivedAt = Instant.ofEpochMilli(System.currentTimeMillis());
    private final long startNanos = System.nanoTime();

    Job(Stores from) {
      this.from = from;
    }

    void onWorker(Runnable step) {
      run(() -> workers.execute(() -> run(step)));
    }

    /** Whatever a step throws, the caller gets an answer and the permit is returned. */
    private void run(Runnable step) {
      try {
        step.run();
      } catch (InvalidStateStoreException | RejectedExecutionException startingOrStopping) {
        answer.complete(BEHIND);
      } catch (RuntimeException | Error e) {
        answer.completeExceptionally(e);
      }
    }

    void start(Plan plan) {
      if (plan instanceof Verify task) {
        attempt(task);
      } else {
        answer.complete(((Reply) plan).response());
      }
    }

    private void attempt(Verify task) {
      if (!from.areCurrent()) {
        answer.complete(BEHIND);
        return;
      }
      // Both are taken before the stores are read, so that no entry can arrive in between unseen.
      Predicate<List<Lookup>> arrivals = from.arrivals();
      boolean last = millisLeft(task) <= 0;
      Instant now = Instant.ofEpochMilli(System.currentTimeMillis());
      Outcome outcome =
          verifier.verifyForCaller(
              task.request(), task.forbidden(), from.knowledge(), now, arrivedAt);
      List<Lookup> awaited = requestLookups(outcome, arrivedAt.plus(task.timeout()));
      if (!from.areCurrent()) {
        answer.complete(BEHIND);
      } else if (awaited.isEmpty() || task.timeout().isZero()) {
        answer.complete(task.wording().apply(outcome.verdict()));
      } else if (last) {
        answer.complete(task.wording().apply(from.timedOut(outcome, task.timeout())));
      } else {
        await(task, awaited, arrivals);
      }
    }

    /** Returns what can arrive in time. The rest is asked for too, for the caller's next try. */
    private List<Lookup> requestLookups(Outcome outcome, Instant deadline) {
      if (!outcome.stale().isEmpty() && from.areRefreshed()) {
        from.request(outcome.stale());
      }
      if (outcome.missing().isEmpty()) {
        return List.of();
      }
      List<Lookup> wanted =
          outcome.missing().stream()
              .filter(lookup -> !lookup.isRefresh() || from.areRefreshed())
              .toList();
      from.request(wanted);
      return wanted.stream().filter(lookup -> lookup.notBefore().isBefore(deadline)).toList();
    }

    /** Looks often at first, since most entries come quickly or not at all. */
    @SuppressWarnings("FutureReturnValueIgnored") // run reports to the caller.
    private void await(Verify task, List<Lookup> awaited, Predicate<List<Lookup>> arrivals) {
      Runnable poll =
          () -> {
            if (millisLeft(task) <= 0 || !from.areCurrent() || arrivals.test(awaited)) {
              onWorker(() -> attempt(task));
            } else {
              await(task, awaited, arrivals);
            }
          };
      long pause = Math.min(FIRST_POLL_MILLIS + elapsedMillis() / 10, LONGEST_POLL_MILLIS);
      timer.schedule(() -> run(poll), Math.min(pause, millisLeft(task)), TimeUnit.MILLISECONDS);
    }

    private long elapsedMillis() {
      return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
    }

    private long millisLeft(Verify task) {
      return task.timeout().toMillis() - elapsedMillis();
    }
  }

  @Override
  public void close() {
    stores = null;
    timer.shutdownNow();
    workers.shutdownNow();
    if (lookups != null) {
      lookups.close();
    }
  }
}
