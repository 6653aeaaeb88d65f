package io.didstream.bench;

import io.didstream.serdes.Topics;
import java.util.List;
import java.util.Set;

/** How the instances of a fault run fit into their surroundings. */
enum Deployment {
  /** The program with its defaults: bare tokens on its own topic. */
  DEFAULT(List.of(new Input(Topics.DEFAULT.tokens(), 6)), Set.of()),

  /**
   * The program as a gate with single use, on events with a token in a header. One more partition
   * of the first input makes one more task than single use has partitions.
   */
  GATE(List.of(new Input("orders", 12), new Input("returns", 2)), Set.of(Fault.UPGRADE)),

  /** The same from {@link OperatorApplication}, which has no metrics and no bounds on its polls. */
  OPERATOR(
      GATE.inputs,
      Set.of(
          Fault.UPGRADE, Fault.HUNG_TRANSACTION, Fault.COMPRESSED_BACKLOG, Fault.KILL_WITH_STORES));

  static final String TOKEN_HEADER = "authorization";
  static final String PASS_TOPIC = "checked";

  record Input(String topic, int partitions) {}

  @SuppressWarnings("ImmutableEnumChecker") // Both are unmodifiable.
  final List<Input> inputs;

  @SuppressWarnings("ImmutableEnumChecker")
  private final Set<Fault> spared;

  Deployment(List<Input> inputs, Set<Fault> spared) {
    this.inputs = inputs;
    this.spared = spared;
  }

  /** Whether it has own topics, a pass topic and single use. */
  boolean isGate() {
    return this != DEFAULT;
  }

  List<String> inputTopics() {
    return inputs.stream().map(Input::topic).toList();
  }

  /** The input that grows, and by which an instance is seen to have work. */
  String firstInput() {
    return inputs.get(0).topic();
  }

  List<Fault> canHave(List<Fault> faults) {
    return faults.stream().filter(fault -> !spared.contains(fault)).toList();
  }
}
