// The list of stored DIDs and issuers, a page at a time.
import { ago, api, badge, didLink, failure, field, fill, h, input, note, pageLink, table } from './dom.js';

const PAGE_SIZE = 25;
// The server reads only so many names for one request, and allows ten such requests a second.
const PAUSE_MILLIS = 100;

export function dids(query) {
  const box = input('search', query.get('search'), 'any part, such as club.example');
  const list = h('div.card.rows', { 'aria-live': 'polite' });
  const incomplete = h('p.callout.indeterminate', { hidden: '' },
    'Documents that an earlier version stored are used, but not listed. To list them, stop this instance, delete ',
    h('code', null, 'didstream-stores.mark'), ' in its data folder, and start it again.');
  let asked = 0;
  let typing;

  // `starts` has the cursor of each page so far; the last is that of the page to show.
  async function load(starts) {
    const turn = ++asked;
    const search = box.value.trim();
    history.replaceState(null, '', pageLink('did', [['search', search], ['after', starts.at(-1)]].filter(([, value]) => value)));
    try {
      let { entries, next, complete } = await api('dids', { search, after: starts.at(-1) });
      incomplete.hidden = complete;
      while (next != null && entries.length < PAGE_SIZE && turn === asked) {
        fill(list, entries.length > 0 && rows(entries), note('Searching…'));
        await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLIS));
        const more = await api('dids', { search, after: next });
        entries = entries.concat(more.entries);
        next = more.next;
      }
      if (turn !== asked) return;
      fill(list, entries.length > 0 ? rows(entries) : nothing(search, starts.length === 1 && complete), (starts.length > 1 || next != null) && h('div.actions', null,
        pager('Previous', starts.length > 1 && starts.slice(0, -1)), pager('Next', next != null && [...starts, next])));
    } catch (error) {
      if (turn === asked) fill(list, failure(error));
    }
  }

  const pager = (label, starts) => h('button', {
    type: 'button',
    disabled: !starts,
    onclick: () => load(starts).then(() => list.querySelector('a')?.focus()),
  }, label);

  function oninput() {
    clearTimeout(typing);
    typing = setTimeout(() => load(['']), 250);
  }

  function onsubmit(event) {
    event.preventDefault();
    clearTimeout(typing);
    load(['']);
  }

  load(query.get('after') ? ['', query.get('after')] : ['']);
  return {
    content: [
      h('div.title', null, h('h1', null, 'DIDs and issuers'),
        note('Those whose documents are stored, to check tokens against. Nothing is fetched for this page.')),
      h('form.card', { role: 'search', oninput, onsubmit }, field('Search', box)),
      incomplete,
      list,
    ],
    close() {
      asked++;
      clearTimeout(typing);
    },
  };
}

function rows(entries) {
  return table('dids', ['Name', 'Source', 'Updated', 'Problem'], entries.map(({ did, source, since, error, failure: failed }) => ({
    cells: [didLink(did, 200), source === 'fed' ? 'sent by you' : 'fetched', since && h('time', { title: since }, ago(since)),
      error ? badge('invalid', error) : failed && badge('indeterminate', 'last fetch failed')],
  })));
}

function nothing(search, isWholeStore) {
  if (/^did:\w+:.|^https:\/\/./.test(search)) {
    return note('No stored name starts with that. A did:key, for one, needs no document. ',
      h('a', { href: pageLink('did', { did: search }) }, 'Open its page'));
  }
  if (search) return note('No stored name has that in it.');
  return !isWholeStore ? note('There is nothing more to list.')
    : note('No document is stored yet. An issuer\'s first token asks the resolver for one, or you can send it with ',
      h('code', null, './didstream send --document FILE'), '. A did:key needs none.');
}
