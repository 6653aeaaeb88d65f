import { api, failure, field, fill, h, input, note } from './dom.js';
import { decoded } from './decoded.js';
import { explain } from './explanation.js';

const OPTIONS = [['audience', 'Audience'], ['nonce', 'Nonce'], ['issuer', 'Issuer'], ['kind', 'Kind'], ['profile', 'Profile'], ['at', 'Evaluate at']];
const OF_A_WALLET = [
  ['query', 'DCQL query', '{"credentials": […]}'],
  ['transaction-data', 'Transaction data', 'none'],
  ['response-uri', 'Response URI', 'for an mdoc'],
  ['jwk-thumbprint', 'JWK thumbprint', 'for an mdoc'],
];

export function tryToken() {
  const token = h('textarea', { rows: 7, required: '', spellcheck: 'false', placeholder: 'eyJhbGciOiJFZERTQSJ9.…' });
  const options = OPTIONS.map(([name]) => input(name, null, { at: 'now', kind: 'any', profile: 'the default' }[name] ?? 'not checked'));
  const wallet = OF_A_WALLET.map(([name, , placeholder]) => name === 'query'
    ? h('textarea', { name, rows: 4, spellcheck: 'false', placeholder })
    : input(name, null, placeholder));
  const result = h('div.grid.tried', { 'aria-live': 'polite' });
  let asked = 0;

  async function onsubmit(event) {
    event.preventDefault();
    fill(result, note('Verifying…'));
    const headers = Object.fromEntries([...options, ...wallet].filter((box) => box.value).map((box) => [`didstream-${box.name}`, box.value]));
    const turn = ++asked;
    const [verdict, written] = await Promise.allSettled(['verify', 'decode'].map((path) => api(path, {}, { token: token.value, headers })));
    if (turn !== asked) return;
    fill(result,
      verdict.value ? h('div.card', null, explain(verdict.value, { pasted: true })) : failure(verdict.reason),
      written.value ? decoded(written.value, verdict.value) : verdict.value && failure(written.reason));
  }

  return {
    content: [
      h('div.title', null, h('h1', null, 'Try a token'),
        note("It is checked against this instance's documents and lists. No verdict is published.")),
      h('form.card.stack', { onsubmit },
        field('Token', token),
        h('div.filters', null, OPTIONS.map(([, label], index) => field(label, options[index]))),
        h('details', null, h('summary', null, "For a wallet's OpenID4VP response"),
          h('div.stack', null, OF_A_WALLET.map(([, label], index) => field(label, wallet[index])))),
        h('div', null, h('button.primary', null, 'Verify'))),
      result,
    ],
  };
}
