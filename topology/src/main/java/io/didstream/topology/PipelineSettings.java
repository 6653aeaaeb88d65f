package io.didstream.topology;

import io.didstream.model.text.Internal;
import io.didstream.model.verdict.Status;
import io.didstream.serdes.Topics;
import io.didstream.topology.consumer.RecordBounds;
import io.didstream.topology.resolver.ResolverService;
import io.didstream.verifier.TokenFrom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How the topology runs. Immutable: each {@code with} method gives a changed copy. */
public final class PipelineSettings {
  /** Leaves room for the smallest form of a verdict, and for a lookup of the longest DID. */
  static final int SMALLEST_RECORD_LIMIT = 256 << 10;

  private Topics topics = Topics.DEFAULT;
  private Duration lookupTimeout = Duration.ofSeconds(30);
  private int maxWaiting = 1_000_000;
  private int maxRecordBytes = 1 << 20;
  private boolean refreshes = true;
  private int maxWatches = 2_000_000;
  private Duration longestWatch = Duration.ofDays(7);
  private Duration maxStoreDelay = Duration.ofMinutes(2);
  private boolean unsafeTopicsAllowed;
  private boolean singleUse;
  private Duration longestSingleUse = Duration.ofDays(1);
  private int maxSpent = 5_000_000;
  private List<String> ownInputs = List.of();
  private Map<Status, String> verdictTopics = Map.of();
  private @Nullable String retractionsTopic;
  private @Nullable String passTopic;
  private boolean unsignedValuesPassed;
  private TokenFrom tokenFrom = TokenFrom.VALUE;
  private @Nullable Boolean headerOptions;
  private int maxPassBytes = Integer.MAX_VALUE;
  private boolean passNeedsKey;

  private PipelineSettings() {}

  /** The default topics and limits, with records that a default broker and producer take. */
  public static PipelineSettings defaults() {
    return new PipelineSettings();
  }

  private PipelineSettings with(Consumer<PipelineSettings> change) {
    PipelineSettings copy = new PipelineSettings();
    copy.topics = topics;
    copy.lookupTimeout = lookupTimeout;
    copy.maxWaiting = maxWaiting;
    copy.maxRecordBytes = maxRecordBytes;
    copy.refreshes = refreshes;
    copy.maxWatches = maxWatches;
    copy.longestWatch = longestWatch;
    copy.singleUse = singleUse;
    copy.longestSingleUse = longestSingleUse;
    copy.maxSpent = maxSpent;
    copy.maxStoreDelay = maxStoreDelay;
    copy.unsafeTopicsAllowed = unsafeTopicsAllowed;
    copy.ownInputs = ownInputs;
    copy.verdictTopics = verdictTopics;
    copy.retractionsTopic = retractionsTopic;
    copy.passTopic = passTopic;
    copy.unsignedValuesPassed = unsignedValuesPassed;
    copy.tokenFrom = tokenFrom;
    copy.headerOptions = headerOptions;
    copy.maxPassBytes = maxPassBytes;
    copy.passNeedsKey = passNeedsKey;
    change.accept(copy);
    return copy;
  }

  /** Sets the topics' names. */
  public PipelineSettings withTopics(Topics topics) {
    return with(copy -> copy.topics = topics);
  }

  /**
   * Sets the topics to read in place of {@link Topics#tokens}. They must exist, and are never
   * changed or written.
   */
  public PipelineSettings withTokensTopics(List<String> names) {
    if (names.isEmpty()) {
      throw new IllegalArgumentException("it must name a topic");
    }
    return with(copy -> copy.ownInputs = names.stream().map(TopicNames::legal).toList());
  }

  /** Sets where verdicts of one status go. Several statuses may share a topic. */
  public PipelineSettings withVerdictTopic(Status status, String name) {
    Map<Status, String> names = new HashMap<>(verdictTopics);
    names.put(status, TopicNames.legal(name));
    return with(copy -> copy.verdictTopics = Map.copyOf(names));
  }

  /** Sets where retractions go. */
  public PipelineSettings withRetractionsTopic(String name) {
    return with(copy -> copy.retractionsTopic = TopicNames.legal(name));
  }

  /** Sets a topic that gets each record whose verdict is valid, with its key and value. */
  public PipelineSettings withPassTopic(String name) {
    return with(copy -> copy.passTopic = TopicNames.legal(name));
  }

  /** Whether a record is passed on although its token does not sign its value. */
  public PipelineSettings withUnsignedValuesPassed(boolean passed) {
    return with(copy -> copy.unsignedValuesPassed = passed);
  }

  /** Sets where in a record its token is. */
  public PipelineSettings withTokenFrom(TokenFrom from) {
    return with(copy -> copy.tokenFrom = from);
  }

  /**
   * Whether a record's {@code didstream-} headers set its options, or make it invalid. By default
   * they set options unless there are own tokens topics or a pass topic, since others write those.
   */
  public PipelineSettings withHeaderOptions(boolean trusted) {
    return with(copy -> copy.headerOptions = trusted);
  }

  /** Notes what the pass topic takes, as {@link TopicSetup} found it. */
  PipelineSettings withPassLimits(int maxBytes, boolean needsKey) {
    return with(
        copy -> {
          copy.maxPassBytes = maxBytes;
          copy.passNeedsKey = needsKey;
        });
  }

  /** Sets how long a token waits for a document or list. */
  public PipelineSettings withLookupTimeout(Duration timeout) {
    return with(copy -> copy.lookupTimeout = withinAYear(timeout));
  }

  /** Sets how many tokens may wait in one instance; a fifth of them for one DID or host. */
  public PipelineSettings withMaxWaiting(int tokens) {
    return with(copy -> copy.maxWaiting = notNegative(tokens));
  }

  /** Sets the largest record to write. The producer and every topic must take that much. */
  public PipelineSettings withMaxRecordBytes(int bytes) {
    if (bytes < SMALLEST_RECORD_LIMIT) {
      throw new IllegalArgumentException("it must be at least " + SMALLEST_RECORD_LIMIT + " bytes");
    }
    return with(copy -> copy.maxRecordBytes = bytes);
  }

  /** Whether a resolver runs somewhere. Without one, no token waits for a refresh. */
  public PipelineSettings withRefreshes(boolean expected) {
    return with(copy -> copy.refreshes = expected);
  }

  /** Sets how many verdicts may be watched in one instance. */
  public PipelineSettings withMaxWatches(int verdicts) {
    return with(copy -> copy.maxWatches = notNegative(verdicts));
  }

  /** Sets how long a verdict may be watched. */
  public PipelineSettings withLongestWatch(Duration duration) {
    return with(copy -> copy.longestWatch = withinAYear(duration));
  }

  /** Whether tokens under {@code didstream-once} are remembered; else they are unsupported. */
  public PipelineSettings withSingleUse(boolean on) {
    return with(copy -> copy.singleUse = on);
  }

  /** Sets how far off the {@code exp} of a token for single use may be. */
  public PipelineSettings withLongestSingleUse(Duration duration) {
    return with(copy -> copy.longestSingleUse = withinAYear(duration));
  }

  /** Sets how many used tokens one instance remembers. */
  public PipelineSettings withMaxSpent(int tokens) {
    return with(copy -> copy.maxSpent = notNegative(tokens));
  }

  /** Sets how far the documents and lists may be behind before a {@link StoreGuard} pauses. */
  public PipelineSettings withMaxStoreDelay(Duration delay) {
    if (delay.toSeconds() < 2 || delay.toDays() > 365) {
      throw new IllegalArgumentException("it must be from 2 seconds to 365 days");
    }
    return with(copy -> copy.maxStoreDelay = delay);
  }

  /**
   * Whether {@link TopicSetup} accepts a compacted topic with several partitions, or with another
   * {@code cleanup.policy}. On such a topic a removed key can become valid again.
   */
  public PipelineSettings withUnsafeTopicsAllowed(boolean allowed) {
    return with(copy -> copy.unsafeTopicsAllowed = allowed);
  }

  private static Duration withinAYear(Duration duration) {
    if (duration.isNegative() || duration.toDays() > 365) {
      throw new IllegalArgumentException("it must be from 0 to 365 days");
    }
    return duration;
  }

  private static int notNegative(int count) {
    if (count < 0) {
      throw new IllegalArgumentException("it cannot be negative");
    }
    return count;
  }

  /** The topics' names by their prefix, without the inputs and outputs that were set by name. */
  public Topics topics() {
    return topics;
  }

  /** The user's own inputs; empty if {@link Topics#tokens} is read. */
  @Internal
  public List<String> ownInputs() {
    return ownInputs;
  }

  /**
   * The one input that didstream creates, and that {@code send} and {@code replay} write: {@link
   * Topics#tokens}, or beside the user's own inputs, the inbox.
   */
  @Internal
  public String managedInput() {
    return ownInputs.isEmpty() ? topics.tokens() : inboxTopic();
  }

  @Internal
  public String inboxTopic() {
    return topics.prefix() + "inbox";
  }

  /** Every topic on which new records come to be verified. */
  @Internal
  public List<String> inputs() {
    return Stream.concat(ownInputs.stream(), Stream.of(managedInput())).toList();
  }

  /** Every topic that the tasks read. */
  @Internal
  public List<String> sources() {
    List<String> own = singleUse ? List.of(onceTopic(), ticksTopic()) : List.of(ticksTopic());
    return Stream.concat(inputs().stream(), own.stream()).toList();
  }

  /** The topics of didstream's own that the tasks read only under some settings. */
  @Internal
  public List<String> optionalSources() {
    return List.of(inboxTopic(), onceTopic());
  }

  /** Whether each input record is just a token on {@link Topics#tokens}, and is not passed on. */
  @Internal
  public boolean readsBareTokens() {
    return ownInputs.isEmpty() && passTopic == null && tokenFrom.equals(TokenFrom.VALUE);
  }

  @Internal
  public String verdictTopic(Status status) {
    return verdictTopics.getOrDefault(status, topics.verdicts(status));
  }

  /** From one to three topics, each once. */
  @Internal
  public List<String> verdictTopics() {
    return Stream.of(Status.values()).map(this::verdictTopic).distinct().toList();
  }

  @Internal
  public String retractionsTopic() {
    return retractionsTopic == null ? topics.retractions() : retractionsTopic;
  }

  @Internal
  public @Nullable String passTopic() {
    return passTopic;
  }

  /** Throws an {@link IllegalArgumentException} if one topic has two uses. */
  @Internal
  public void requireDistinctTopics() {
    TopicNames.requireDistinct(this, List.of());
  }

  @Internal
  public TokenFrom tokenFrom() {
    return tokenFrom;
  }

  @Internal
  public boolean headerOptions() {
    return headerOptions == null ? ownInputs.isEmpty() && passTopic == null : headerOptions;
  }

  boolean passesUnsignedValues() {
    return unsignedValuesPassed;
  }

  /** The largest record that the pass topic and the producer take. */
  int maxPassBytes() {
    return Math.min(maxPassBytes, maxRecordBytes);
  }

  /** Whether the pass topic is compacted, and so refuses a record with no key. */
  boolean passNeedsKey() {
    return passNeedsKey;
  }

  /** How long a token waits for a document or list. */
  public Duration lookupTimeout() {
    return lookupTimeout;
  }

  /** The largest record to write. */
  public int maxRecordBytes() {
    return maxRecordBytes;
  }

  /** The consumer settings under which no record on these topics can exhaust the heap. */
  @Internal
  public Map<String, Object> consumerBounds() {
    List<String> bounded = new ArrayList<>(verdictTopics());
    bounded.addAll(sources());
    bounded.addAll(List.of(topics.resolutions(), topics.statusLists(), topics.lookups()));
    return RecordBounds.config(maxRecordBytes, bounded);
  }

  @Internal
  public ResolverService.Pipeline forResolver() {
    return new ResolverService.Pipeline(topics, maxRecordBytes, lookupTimeout, consumerBounds());
  }

  int maxWaiting() {
    return maxWaiting;
  }

  boolean refreshes() {
    return refreshes;
  }

  int maxWatches() {
    return maxWatches;
  }

  Duration longestWatch() {
    return longestWatch;
  }

  boolean singleUse() {
    return singleUse;
  }

  Duration longestSingleUse() {
    return longestSingleUse;
  }

  int maxSpent() {
    return maxSpent;
  }

  Duration maxStoreDelay() {
    return maxStoreDelay;
  }

  boolean allowsUnsafeTopics() {
    return unsafeTopicsAllowed;
  }

  /** Where a task sends a token for single use to the one that owns its {@code jti}. */
  @Internal
  public String onceTopic() {
    return topics.prefix() + "once";
  }

  /** Where a task sends records to itself. */
  @Internal
  public String ticksTopic() {
    return topics.prefix() + "ticks";
  }
}
