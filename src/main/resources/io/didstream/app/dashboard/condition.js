// The tree of a multisig condition, in the form that condition_not_met gives it.
import { h } from './dom.js';

const KINDS = ['conditionAnd', 'conditionOr', 'conditionThreshold', 'conditionWeightedThreshold', 'conditionDelegated'];
const METHOD_LISTS = ['verificationMethod', 'authentication', 'assertionMethod', 'capabilityInvocation', 'capabilityDelegation'];
const MOST_BRANCHES = 64;

// api() wraps a very long number, to keep its digits.
const numberIn = (value) => Number(value?.rawJSON ?? value);

export function tree(branches) {
  return h('ul.tree', null, branches.map(({ method, met, summary, weight, members }) =>
    h(`li.${met ? 'passed' : met === false ? 'failed' : ''}`, null,
      h('span.mark', { 'aria-hidden': 'true' }, met ? '✓' : met === false ? '✕' : '•'),
      h('code', null, method), ' ', summary, weight != null && ` (weight ${numberIn(weight)})`,
      members && tree(members))));
}

// Builds the condition trees of a DID document, and marks the keys that signed. It verifies nothing.
export function conditionsOf(document, signers = []) {
  const listed = (value) => [value ?? []].flat();
  const local = (id) => String(id).replace(`${document.id}#`, '#');
  const kindOf = (method) => KINDS.find((kind) => method?.[kind] != null);
  const methods = METHOD_LISTS.flatMap((member) => listed(document?.[member])).filter((method) => method?.id);
  let left = MOST_BRANCHES;

  function branch(written) {
    const member = written?.condition ?? written;
    const id = local(member?.id ?? member);
    const method = member?.id ? member : methods.find((each) => local(each.id) === id);
    const kind = kindOf(method);
    const weight = written?.weight;
    if (!kind) {
      const signed = signers.some((signer) => local(signer) === id);
      return { method: id, weight, met: signed || undefined, summary: signed ? 'signed' : '' };
    }
    const members = listed(method[kind]);
    const summary = {
      conditionAnd: 'needs all of',
      conditionOr: 'needs one of',
      conditionThreshold: `needs ${numberIn(method.threshold)} of`,
      conditionWeightedThreshold: `needs a weight of ${numberIn(method.threshold)} from`,
      conditionDelegated: 'delegates to',
    }[kind];
    return { method: id, weight, summary, members: members.filter(() => left-- > 0).map(branch) };
  }
  return methods.filter(kindOf).slice(0, MOST_BRANCHES).map(branch);
}
