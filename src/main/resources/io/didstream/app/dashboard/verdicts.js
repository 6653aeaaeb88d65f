import { api, badge, clock, failure, field, fill, h, input, note, pageLink, short, table } from './dom.js';
import { ADVICE } from './advice.js';
import { explain, statusOf } from './explanation.js';

const COLUMNS = [
  ['Time', (verdict) => h('a', { href: verdictLink(verdict) }, clock(verdict.verifiedAt ?? verdict.retractedAt))],
  ['Status', (verdict) => badge(statusOf(verdict))],
  ['Format', ({ format }) => format],
  ['Profile', ({ profile }) => profile],
  ['Record key', ({ key }) => key && h('span.id', null, key)],
  ['Issuer', issuerOf],
  ['Error', ({ errors }) => errors[0]?.message],
];

// A retraction has the id of its verdict, so the link names the status too.
export const verdictLink = (verdict) => pageLink('verdict', { id: verdict.id, status: statusOf(verdict) });

export function verdicts(query) {
  const options = (values, chosen) => [...new Set(['', ...values, chosen ?? ''])]
    .map((value) => h('option', { value, selected: value === chosen }, value || 'any'));
  const choice = (name, values) => h('select', { name }, options(values, query.get(name)));
  const profile = choice('profile', []);
  const form = h('form.card.filters', { role: 'search', oninput: filter, onsubmit: (event) => event.preventDefault() },
    field('Status', choice('status', ['valid', 'invalid', 'indeterminate', 'retracted'])),
    field('Code', choice('code', Object.keys(ADVICE).sort())),
    field('Issuer', input('issuer', query.get('issuer'), 'any part')),
    field('Profile', profile),
    field('Key', input('key', query.get('key'), 'record or signer')),
    field('Token hash', input('hash', query.get('hash'), 'sha256:…')));
  const pause = h('input', { type: 'checkbox' });
  const list = h('div.card.rows');
  const dialog = document.querySelector('dialog');
  const filters = () => [...new FormData(form)].filter(([, value]) => value);
  let offered;
  let asked = 0;
  let typing;

  function filter() {
    history.replaceState(null, '', pageLink('verdicts', filters()));
    clearTimeout(typing);
    typing = setTimeout(load, 150);
  }

  // The trust policy, and so its profiles, can change while the page is open.
  function offer(profiles) {
    if (JSON.stringify(offered) === JSON.stringify(profiles)) return;
    offered = profiles;
    fill(profile, options(profiles, profile.value),
      profiles.length === 0 && h('option', { disabled: '' }, 'no profiles are set up'));
  }

  // Updates pause while the list is hovered or focused, so that a row cannot move just before a click.
  const held = () => pause.checked || dialog.open || list.querySelector('.row:hover, :focus-visible');

  async function load(unless = () => false) {
    const turn = ++asked;
    const content = await api('verdicts', filters()).then(rows, failure);
    if (turn === asked && !unless()) fill(list, content);
  }

  function rows(found) {
    if (found.length === 0) {
      return note(filters().length ? 'No recent verdict matches. Older ones are on the verdict topics.'
        : ['No verdicts yet. The ', h('a', { href: '#/' }, 'overview'), ' shows how to send a token.']);
    }
    const columns = COLUMNS.filter(([heading]) => heading !== 'Profile' || offered?.length > 0 || found.some((each) => each.profile));
    return table('verdicts', columns.map(([heading]) => heading), found.map((verdict) => ({
      attributes: { class: 'row', onclick: (event) => open(event, verdict) },
      cells: columns.map(([, cell]) => cell(verdict)),
    })));
  }

  function open(event, verdict) {
    if (event.target.closest('a') && (event.ctrlKey || event.metaKey || event.shiftKey)) return;
    event.preventDefault();
    fill(dialog, h('div', null, h('button.close', { type: 'button', onclick: () => dialog.close() }, 'Close'),
      explain(verdict, { link: verdictLink(verdict) })));
    dialog.showModal();
  }

  return {
    content: [
      h('div.title', null, h('h1', null, 'Verdicts'), note("This instance's latest, newest first. Open one to have it explained."),
        h('label.inline', null, pause, 'Pause')),
      form, list,
    ],
    refresh({ figures }) {
      if (figures) offer(figures.profiles);
      return held() || load(held);
    },
  };
}

// A response's own issuer names nobody.
function issuerOf({ format, issuer, claimedIssuer }) {
  const name = format !== 'vp-token' && (issuer ?? claimedIssuer);
  return name && h('span.id', { title: name }, !issuer && h('span.muted', null, 'claims '), short(name, issuer ? 38 : 31));
}

// The page that a link to one verdict opens.
export function linkedVerdict(query) {
  const [id, status] = [query.get('id'), query.get('status') ?? ''];
  const result = h('div', { 'aria-live': 'polite' });
  (id ? api('verdicts', { id, status }) : Promise.resolve([]))
    .then(([found]) => (found ? h('div.card', null, explain(found, { link: verdictLink(found) })) : notKept(id)), failure)
    .then((content) => fill(result, content));
  return {
    tab: 'verdicts',
    content: [
      h('div.title', null, h('h1', null, status === 'retracted' ? 'Retraction' : 'Verdict'), h('a', { href: '#/verdicts' }, 'All recent verdicts')),
      result,
    ],
  };
}

function notKept(id) {
  return h('section.card.empty', null, h('h2', null, 'This verdict is no longer kept here'),
    h('p', null, 'An instance keeps only its own latest verdicts, and none across a restart.'),
    id && h('p', null, 'Look on the verdict topics for the record whose id is ', h('code', null, id), '.'));
}
