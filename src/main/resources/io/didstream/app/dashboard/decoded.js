// What is written in a pasted token. The server decodes it, and decrypts nothing.
import { badge, facts, h, json, note } from './dom.js';

export function decoded({ token, tokenHash }, verdict) {
  const valid = verdict?.status === 'valid' && verdict.tokenHash === tokenHash;
  if (token.parts.length === 0 && !token.inner) return null;
  return h('section.card.explanation.decoded', null,
    h('h2', null, 'Decoded token ', valid ? badge('valid') : badge('indeterminate', 'unverified')),
    valid ? note('Believe only what its verified signers signed, and so not an unprotected header or an envelope.')
      : h('p.callout.indeterminate', null, 'Anyone could have written this. It is only decoded, so believe none of it.'),
    contents(token));
}

function contents({ parts, inner, innerLeftOut }) {
  return [
    parts.map(({ name, value, dates }) => [
      h('h3', null, name[0].toUpperCase() + name.slice(1)), json(value), dates && facts(...Object.entries(dates))]),
    parts.some(({ name }) => name.startsWith('JWE')) && note('The rest is encrypted, and is not shown here.'),
    // A token can quote another that nobody verifies, so no inner one is marked as valid here.
    inner?.map((each) => h('details', null, h('summary', null, 'The token at ', h('code', null, each.at)),
      h('div.explanation', null, note('It is unverified, unless the verdict lists it as valid.'),
        each.parts.length === 0 && note(each.fault), contents(each)))),
    innerLeftOut && note('It holds more tokens than are shown.'),
  ];
}
