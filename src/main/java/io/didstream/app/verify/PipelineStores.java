package io.didstream.app.verify;

import io.didstream.app.kafka.LookupWriter;
import io.didstream.app.kafka.Pipeline;
import io.didstream.model.did.Lookup;
import io.didstream.model.verdict.Verdict;
import io.didstream.verifier.Knowledge;
import io.didstream.verifier.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The global stores of the running stream, and its lookups topic. */
final class PipelineStores implements Stores {
  private final Pipeline pipeline;
  private final LookupWriter lookups;
  private volatile @Nullable Knowledge known;

  PipelineStores(Pipeline pipeline, LookupWriter lookups) {
    this.pipeline = pipeline;
    this.lookups = lookups;
  }

  /** A stream that has died updates no store, though its lease may not have lapsed yet. */
  @Override
  public boolean areCurrent() {
    return pipeline.storeGuard().isCurrent() && pipeline.isLive();
  }

  @Override
  public Knowledge knowledge() {
    Knowledge opened = known;
    if (opened == null) {
      opened = pipeline.view().knowledge(pipeline.streams());
      known = opened;
    }
    return opened;
  }

  @Override
  public boolean areRefreshed() {
    return pipeline.view().refreshes();
  }

  @Override
  public void request(List<Lookup> wanted) {
    wanted.forEach(lookups::publish);
  }

  @Override
  public Predicate<List<Lookup>> arrivals() {
    return pipeline.view().arrivals();
  }

  @Override
  public Verdict timedOut(Outcome outcome, Duration waited) {
    return pipeline.view().timedOut(outcome, waited);
  }
}
