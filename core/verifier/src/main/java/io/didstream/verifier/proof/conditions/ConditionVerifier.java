package io.didstream.verifier.proof.conditions;

import static java.util.Objects.requireNonNull;

import io.didstream.model.did.Did;
import io.didstream.model.did.DidUrl;
import io.didstream.model.did.ResolutionKey;
import io.didstream.model.verdict.Check;
import io.didstream.model.verdict.Evidence;
import io.didstream.model.verdict.Signer;
import io.didstream.verifier.issuer.FoundKeys;
import io.didstream.verifier.issuer.IssuerKeys;
import io.didstream.verifier.issuer.KeyReferences;
import io.didstream.verifier.issuer.VerificationKey;
import io.didstream.verifier.issuer.did.DidKeySource;
import io.didstream.verifier.issuer.did.methods.ComputedMethods;
import io.didstream.verifier.keys.Octets;
import io.didstream.verifier.lookup.EntryReader;
import io.didstream.verifier.problem.Findings;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.proof.conditions.Branch.View;
import io.didstream.verifier.proof.signatures.KeyPurpose;
import io.didstream.verifier.proof.signatures.SignatureCheck;
import io.didstream.verifier.request.Budget;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Decides whether signatures meet a condition. It looks up one delegate at a time, and only while
 * the result depends on it: the condition is not met without the open branches, and would be with
 * them.
 */
public final class ConditionVerifier {

  private static final int MOST_DOUBTS = 8;

  private final List<SignatureCheck> signatures;
  private final KeyPurpose purpose;
  private final DidKeySource dids;
  private final Budget budget;
  private final EntryReader reader;
  private final List<VerificationKey> untried = new ArrayList<>();

  private final Map<ResolutionKey, FoundKeys> lookedUp = new HashMap<>();
  private final Set<String> namedByKids = new HashSet<>();
  private final Map<VerificationKey, Set<SignatureCheck>> pickedBy = new HashMap<>();

  /** Methods are told apart by identity, and the cache may give a new copy at each lookup. */
  private final Map<Evidence.Document, IssuerKeys> firstCopies = new HashMap<>();

  /** The signatures whose {@code kid} picks no one key. */
  private final Set<SignatureCheck> unbound = new HashSet<>();

  public ConditionVerifier(
      List<SignatureCheck> signatures, KeyPurpose purpose, DidKeySource dids, EntryReader reader) {
    this.signatures = signatures;
    this.purpose = purpose;
    this.dids = dids;
    this.reader = reader;
    budget = reader.evaluation().budget();
  }

  /**
   * Returns the signers if one of the methods is met, or the doubts if one may be. Else it throws.
   */
  public Findings check(IssuerKeys keys, List<VerificationKey> anyOf) throws Refusal {
    firstCopies.put(keys.evidence(), keys);
    noteKids(keys);
    ConditionGraph graph =
        new ConditionGraph(keys, anyOf, purpose, reader.evaluation().at(), untried::add);
    while (true) {
      List<Branch> branches = graph.ranked();
      budget.spendConditionSteps(branches.size());
      valueLeaves(branches);
      FixedPoint.settle(branches, View.SURE, budget);
      if (graph.root.isMet(View.SURE)) {
        return signers(branches);
      }
      FixedPoint.settle(branches, View.POSSIBLE, budget);
      if (!graph.root.isMet(View.POSSIBLE)) {
        throw new Explanation(budget).refusal(graph.root, keys.issuer()).after(signers(branches));
      }
      List<Branch> open =
          graph.within(branch -> branch.isMet(View.POSSIBLE) && !branch.isMet(View.SURE));
      if (open.stream().noneMatch(Branch::isOpen)) {
        // Enough members of a list are met, but by one key; an open branch may bring another.
        open = graph.within(branch -> !branch.keys(View.POSSIBLE).equals(branch.keys(View.SURE)));
      }
      if (open.stream().noneMatch(Branch::isOpen)) {
        // Or it may show that a member is more than a key that is listed twice.
        open = branches;
      }
      Branch next =
          open.stream()
              .filter(branch -> branch.delegate != null)
              .max(Comparator.comparing(this::isNamedByAKid))
              .orElse(null);
      if (next == null) {
        List<Supplier<Findings>> doubts =
            open.stream().flatMap(branch -> Stream.ofNullable(branch.doubt)).toList();
        if (doubts.isEmpty()) {
          throw new Explanation(budget).refusal(graph.root, keys.issuer());
        }
        return firstOf(doubts);
      }
      lookUp(next, graph);
    }
  }

  private void lookUp(Branch branch, ConditionGraph graph) throws Refusal {
    DidUrl url = requireNonNull(branch.delegate);
    if (ComputedMethods.covers(url.did())) {
      // Decoding a key from its DID costs as much as a check, and no limit on lookups bounds it.
      budget.spendSignatureCheck();
    }
    FoundKeys read = dids.keysOf(url, reader);
    FoundKeys found =
        new FoundKeys(read.versions().stream().map(this::firstCopyOf).toList(), read.findings());
    found.versions().forEach(this::noteKids);
    lookedUp.put(keyOf(url), found);
    // The list grows as it is read: what a document delegates to may be at hand too.
    for (int i = 0; i < graph.delegates.size(); i++) {
      Branch other = graph.delegates.get(i);
      FoundKeys atHand = other.delegate == null ? null : lookedUp.get(keyOf(other.delegate));
      if (atHand != null) {
        fill(other, atHand, graph);
      }
    }
  }

  private IssuerKeys firstCopyOf(IssuerKeys keys) {
    return firstCopies.computeIfAbsent(keys.evidence(), any -> keys);
  }

  private static ResolutionKey keyOf(DidUrl url) {
    return new ResolutionKey(url.did(), url.versions().stream().findAny().orElse(null));
  }

  private static void fill(Branch branch, FoundKeys found, ConditionGraph graph) {
    if (!found.versions().isEmpty()) {
      graph.resolve(branch, found.versions());
    } else if (found.findings() instanceof Refusal refusal) {
      ConditionGraph.unusable(branch, refusal.code(), () -> refusal);
    } else {
      branch.doubt = found::findings;
    }
    branch.delegate = null;
  }

  private boolean isNamedByAKid(Branch branch) {
    return namedByKids.contains(Did.comparable(requireNonNull(branch.delegate).did().toString()));
  }

  private void noteKids(IssuerKeys keys) {
    for (SignatureCheck signature : signatures) {
      String kid = signature.proof().kid();
      List<VerificationKey> named = kid != null && keys.owns(kid) ? keys.named(kid) : null;
      if (kid == null
          || (keys.owns(kid)
              && (named == null || named.stream().anyMatch(VerificationKey::isCondition)))) {
        unbound.add(signature);
      } else if (named != null) {
        named.forEach(
            method -> pickedBy.computeIfAbsent(method, any -> new HashSet<>()).add(signature));
      } else {
        namedByKids.add(Did.comparable(KeyReferences.didPart(kid)));
      }
    }
  }

  private void valueLeaves(List<Branch> branches) throws Refusal {
    for (VerificationKey method : untried) {
      for (int i = 0; i < signatures.size() && signatureOf(method) < 0; i++) {
        SignatureCheck signature = signatures.get(i);
        if (unbound.contains(signature)
            || pickedBy.getOrDefault(method, Set.of()).contains(signature)) {
          signature.isFrom(method);
        }
      }
    }
    untried.clear();
    BitSet distinct = new BitSet();
    Set<Octets> keys = new HashSet<>();
    for (int i = 0; i < signatures.size(); i++) {
      Octets key = signatures.get(i).key();
      distinct.set(i, key == null || keys.add(key));
    }
    for (Branch branch : branches) {
      int signature = branch.key == null ? -1 : signatureOf(branch.key);
      for (View view : View.values()) {
        branch.keys(view).clear();
        if (signature >= 0) {
          branch.keys(view).set(signature);
        }
      }
      if (branch.isOpen()) {
        branch.keys(View.POSSIBLE).or(distinct);
      }
    }
  }

  /** The first signature that this method's key is known to have made, or -1. */
  private int signatureOf(VerificationKey method) {
    for (int i = 0; i < signatures.size(); i++) {
      if (signatures.get(i).isKnownFrom(method)) {
        return i;
      }
    }
    return -1;
  }

  private Findings signers(List<Branch> branches) {
    Findings signers = Findings.NONE;
    BitSet listed = new BitSet();
    for (Branch branch : branches) {
      int signature = branch.keys(View.SURE).nextSetBit(0);
      if (branch.key != null && signature >= 0 && !listed.get(signature)) {
        listed.set(signature);
        signers =
            signers.and(
                new Findings.SignedBy(
                    new Signer(branch.key.id(), signatures.get(signature).proof().alg())));
      }
    }
    return signers;
  }

  /** All that is missing, and then the first few errors. */
  private static Findings firstOf(List<Supplier<Findings>> doubts) {
    Findings missing = Findings.NONE;
    List<Refusal> errors = new ArrayList<>();
    for (Supplier<Findings> doubt : doubts) {
      Findings found = doubt.get();
      if (!(found instanceof Refusal refusal)) {
        missing = missing.and(found);
      } else if (errors.size() < MOST_DOUBTS) {
        errors.add(refusal.failing(Check.KEY));
      }
    }
    return errors.stream().reduce(missing, Findings::and, Findings::and);
  }
}
