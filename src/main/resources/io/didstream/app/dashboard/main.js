// Shows the page that the URL names, and polls the instance for its figures.
import { api, fill } from './dom.js';
import { overview } from './overview.js';
import { linkedVerdict, verdicts } from './verdicts.js';
import { did } from './did.js';
import { dids } from './dids.js';
import { tryToken } from './try.js';

const PAGES = new Map([
  ['', overview],
  ['verdicts', verdicts],
  ['verdict', linkedVerdict],
  ['did', (query) => (query.get('did') ? did : dids)(query)],
  ['try', tryToken],
]);
const POINTS = 900;
const main = document.querySelector('main');
const live = { figures: null, points: [], error: null };
let page;

function show() {
  const [, name, query] = location.hash.match(/^(?:#\/?)?([^?]*)\??(.*)$/s);
  page?.close?.();
  document.querySelector('dialog').close();
  page = (PAGES.get(name) ?? overview)(new URLSearchParams(query));
  fill(main, page.content);
  page.refresh?.(live);
  for (const link of document.querySelectorAll('nav a')) {
    link.setAttribute('aria-current', link.hash === `#/${page.tab ?? name}` ? 'page' : 'false');
  }
}

async function poll() {
  if (!document.hidden) {
    try {
      const figures = await api('overview', { after: live.points.at(-1)?.time ?? 0 });
      const kept = figures.startedAt === live.figures?.startedAt ? live.points : [];
      Object.assign(live, { figures, points: kept.concat(figures.points).slice(-POINTS), error: null });
    } catch (error) {
      live.error = error;
    }
    const cutOff = live.figures?.allPartitions === 0 && live.points.length > 5;
    const state = live.error ? 'no answer' : cutOff ? 'no Kafka' : live.figures.state;
    const label = document.querySelector('#state');
    label.className = `badge ${{ running: 'valid', rebalancing: 'indeterminate' }[state] ?? 'invalid'}`;
    if (label.textContent !== state) label.textContent = state;
    await page.refresh?.(live);
  }
  setTimeout(poll, 1000);
}

function useTheme(theme) {
  document.documentElement.dataset.theme = theme;
  document.querySelector('#theme').textContent = `Theme: ${theme}`;
}

document.querySelector('#theme').addEventListener('click', () => {
  const next = { system: 'light', light: 'dark' }[document.documentElement.dataset.theme] ?? 'system';
  localStorage.setItem('theme', next);
  useTheme(next);
  page.refresh?.(live);
});
document.querySelector('dialog').addEventListener('click', (event) => {
  if (event.target === event.currentTarget) event.target.close();
});
addEventListener('hashchange', () => {
  show();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});

useTheme(localStorage.getItem('theme') ?? 'system');
show();
poll();
