import { age, api, card, facts, failure, fill, h, json, pageLink, short, table } from './dom.js';
import { conditionsOf, tree } from './condition.js';

const SOURCES = {
  computed: 'Computed from the DID itself',
  fed: 'Produced to the resolutions topic by you; it never goes stale',
  fetched: 'Fetched by the resolver',
};

export function did(query) {
  const result = h('div.stack', { 'aria-live': 'polite' });
  api('did', { did: query.get('did') }).then(describe).catch(failure).then((content) => fill(result, content));
  return {
    content: [
      h('div.title', null, h('h1', null, short(query.get('did'), 64)), h('a', { href: '#/did' }, 'All DIDs and issuers')),
      result,
    ],
  };
}

function describe(found) {
  const recent = h('a', { href: pageLink('verdicts', { issuer: found.did }) }, 'Its recent verdicts');
  const isUrl = !found.did.startsWith('did:');
  if (found.source === 'none') {
    return h('section.card.empty', null, h('h2', null, `No document is stored for this ${isUrl ? 'URL' : 'DID'}`),
      isUrl && h('p', null, 'An issuer that is judged by its certificate needs none.'),
      h('p', null, 'Its first token asks the resolver for one. You can also send it yourself, with ',
        h('code', null, './didstream send --document FILE'), '.'),
      h('p', null, recent));
  }
  const conditions = isUrl ? [] : conditionsOf(found.document);
  return [
    found.error && failure(found.error),
    card('Where it came from', facts(
      [isUrl ? 'URL' : 'DID', h('code', null, found.did)],
      ['Source', SOURCES[found.source]],
      [found.source === 'fetched' ? 'Last tried' : 'Produced', found.since && age(found.since)],
      ['Fresh until', found.freshUntil && age(found.freshUntil)],
      ['Usable until', found.usableUntil && age(found.usableUntil)],
      ['Last failure', found.failure],
      ['Version', found.versionId],
      ['Hash', found.hash && h('code', null, found.hash)]), h('p', null, recent)),
    found.document && [
      card('Keys and relationships',
        found.methods.length > 0 && table('keys', ['Key', 'Type', 'Relationships', 'Signs'], found.methods.map((method) => ({
          cells: [
            h('code', null, method.id.replace(`${isUrl ? found.did : found.document.id}#`, '#')),
            method.kind,
            method.relationships.length > 0 && h('span', null, method.relationships.map((name) => h('span.badge', null, name))),
            method.signs.join(', ') || 'nothing by itself, unless a purpose is asked for',
          ],
        }))),
        conditions.length > 0 && tree(conditions),
        found.findings.map((finding) =>
          h(`p.callout.${finding.error ? 'invalid' : ''}`, null, h('code', null, finding.path), ' ', finding.message))),
      card('Document', json(found.document)),
    ],
  ];
}
