// Renders a verdict or a retraction, with advice on each error.
import { api, badge, didLink, facts, fill, h, json, note } from './dom.js';
import { ADVICE } from './advice.js';
import { conditionsOf, tree } from './condition.js';
import { raw } from './raw.js';

const CHECKS = {
  issuer: 'Does it name one issuer, and an acceptable one?',
  signature: 'Do its signatures verify, and are they enough?',
  key: 'May the key sign this, and is it current?',
  time: 'Is it within its dates?',
  audience: 'Is it for the audience that was asked for?',
  nonce: 'Has it the nonce that was asked for?',
  credential: 'Does it follow the data model?',
  status: 'Does its status list let it stand?',
  schema: 'Does it fit its schema?',
  holder: 'Is its presenter its holder?',
};
const MARKS = { passed: '✓', failed: '✕', skipped: '–' };

export const statusOf = (verdict) => verdict.status ?? 'retracted';

// `link` leads back to the verdict. `pasted` says that the token's claims are shown elsewhere on the page.
export function explain(verdict, { link, pasted, inner } = {}) {
  const { evidence, source } = verdict;
  const response = verdict.format === 'vp-token';
  const own = (problem) => !(verdict.credentials && problem.details?.credential);
  return h('article.explanation', null,
    h('h2', null, badge(statusOf(verdict)), ' ', verdict.format),
    verdict.errors.map((error) => problem(error, verdict.status === 'indeterminate' ? 'indeterminate' : 'invalid')),
    verdict.warnings?.filter(own).map((warning) => h('p.callout', null, h('code', null, warning.code), ' ', warning.message)),
    !inner && raw(verdict, link),
    response && note('Nobody signs a response, so its checks sum up those of its presentations. Nothing shows that they have one holder.'),
    verdict.checks && [h('h3', null, 'Checks'), checks(verdict)],
    h('h3', null, 'What was used'),
    facts(
      ['Kind', verdict.kind],
      ['Profile', verdict.profile],
      ['Answers', verdict.query],
      ['Issuer', verdict.issuer && !response && issuer(verdict.issuer, evidence)],
      ['Claims to be', verdict.claimedIssuer && issuer(verdict.claimedIssuer, evidence)],
      ['Signed with', verdict.signers?.map((signer) => h('div', null, h('code', null, signer.method), ' ', signer.alg))],
      ['Documents', evidence?.documents.map((used) => h('div', null, didLink(used.did, 200),
        used.versionId && ` version ${used.versionId}`, h('div.muted.id', null, used.hash ?? 'computed from the DID')))],
      ['Certificates', evidence?.chains?.map(({ certificates, anchor }) => h('div', null,
        'Chain, signer first', certificates.map((fingerprint) => h('div.muted.id', null, fingerprint)),
        'Its trust anchor', h('div.muted.id', null, anchor)))],
      [evidence?.chains?.length ? 'Lists and CRLs' : 'Status lists', evidence?.statusLists?.map((used) => h('div', null, h('code', null, used.url), h('div.muted.id', null, used.hash)))],
      ['Evaluated at', evidence?.evaluatedAt],
      ['Retracted at', verdict.retractedAt],
      ['Record', source && `${source.topic}, partition ${source.partition}, offset ${source.offset}`],
      ['Record key', verdict.key],
      ['Token hash', h('code', null, verdict.tokenHash)]),
    verdict.status === 'valid' && !response && [conditionsMet(verdict), claims(verdict, pasted)],
    verdict.credentials?.map((credential, index) =>
      h('details', null, h('summary', null, `${response ? 'Presentation' : 'Credential'} ${index + 1} `,
        credential.query && `(${credential.query}) `, badge(credential.status)), explain(credential, { pasted, inner: true }))));
}

// A URL that a certificate vouches for has no keys on its page, or other keys than those that signed.
function issuer(name, evidence) {
  const certified = evidence?.chains?.length > 0 && !name.startsWith('did:') && !evidence.documents.some(({ did }) => did === name);
  return certified ? h('span.id', null, name) : didLink(name, 200);
}

function problem({ code, message, details }, tone) {
  return h(`div.callout.${tone}`, null,
    h('code', null, code),
    h('p', null, h('strong', null, message)),
    details?.condition && tree([details.condition]),
    Object.hasOwn(ADVICE, code) && h('p', null, 'What to change: ', ADVICE[code]));
}

function checks(verdict) {
  return h('ul.checks', null, Object.entries(verdict.checks).map(([name, result]) => {
    const { tone, mark, word, detail } = (name === 'holder' && result === 'skipped' && whyNoHolder(verdict))
      || { tone: result, mark: MARKS[result], word: result, detail: CHECKS[name] };
    return h(`li.${tone}`, null, h('span.mark', { 'aria-hidden': 'true' }, mark),
      h('span', null, h('strong', null, name), ` ${word}`, h('small', null, detail)));
  }));
}

// On a valid presentation, "skipped" would read as if its holder's signature had not been checked.
function whyNoHolder({ status, kind, credentials, warnings }) {
  const unbound = warnings.some(({ code }) => code === 'holder_not_bound');
  const warn = (word, detail) => ({ tone: 'indeterminate', mark: '!', word, detail });
  if (status !== 'valid' || (kind !== 'presentation' && !unbound)) return null;
  if (unbound) return warn('not bound', 'A credential is tied to no presenter, so anyone who has it could present it.');
  return credentials?.length
    ? warn('not checked', 'The credentials were not matched to their presenter, as when holder-binding is off.')
    : { tone: 'skipped', mark: MARKS.skipped, word: 'has nothing to bind', detail: 'Its holder signed it, and it holds no credential.' };
}

// A valid verdict has no condition tree, so it is built from the DID document, if that is unchanged.
function conditionsMet({ issuer, signers, evidence }) {
  const container = h('div');
  const used = evidence.documents.find(({ did, hash }) => did === issuer && did.startsWith('did:') && hash);
  if (used) {
    api('did', { did: issuer }).then(({ hash, document }) => {
      const trees = hash === used.hash ? conditionsOf(document, signers.map((signer) => signer.method)) : [];
      fill(container, trees.length > 0 && [h('h3', null, "The issuer's conditions"), tree(trees)]);
    }, () => {});
  }
  return container;
}

function claims({ subject, claims: signed, payload, capability }, pasted) {
  const shown = { subject, claims: signed, payload, capability };
  if (Object.values(shown).some((value) => value !== undefined)) return [h('h3', null, 'Claims'), json(shown)];
  return !pasted && [h('h3', null, 'Claims'), note('Hidden. The setting dashboard-claims shows those that a verdict has.')];
}
