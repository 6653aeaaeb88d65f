// DOM helpers. Strings only ever become text nodes, so text from a token cannot inject HTML.

export function h(name, attributes, ...children) {
  const [tag, ...classes] = name.split('.');
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  for (const [key, value] of Object.entries(attributes ?? {})) {
    if (key.startsWith('on')) element.addEventListener(key.slice(2), value);
    else if (value != null && value !== false) element.setAttribute(key, value);
  }
  return fill(element, children);
}

export function fill(element, ...children) {
  const present = children.flat(Infinity).filter((child) => child != null && child !== false && child !== '');
  element.replaceChildren(...present.map((child) => (child instanceof Node ? child : visible(String(child)))));
  return element;
}

// Invisible and direction-changing characters could make one DID look like another.
const visible = (text) =>
  text.replace(/[^\P{C}\n\t]/gu, (character) => `\\u${character.codePointAt(0).toString(16).padStart(4, '0')}`);

// Replaces content only when it has changed, and keeps the keyboard focus.
export function update(element, ...children) {
  const next = fill(document.createElement('div'), children);
  if (next.innerHTML === element.innerHTML) return;
  const links = () => [...element.querySelectorAll('a')];
  const focused = links().indexOf(document.activeElement);
  element.replaceChildren(...next.childNodes);
  links()[focused]?.focus({ preventScroll: true });
}

export async function api(path, query = {}, body) {
  // A relative URL would keep a password that was typed into the address, which fetch refuses.
  const url = new URL(`api/${path}?${new URLSearchParams(query)}`, location.origin + location.pathname);
  const post = body && { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
  const response = await fetch(url, { ...post, signal: AbortSignal.timeout(15000) }).catch(() => {
    throw new Error('didstream does not answer. Is it still running?');
  });
  if (response.status === 404) throw new Error('didstream is still starting.');
  if (!response.ok) throw new Error(await response.text());
  return JSON.parse(await response.text(), path === 'overview' ? undefined : keepLongNumbers);
}

// A claim may have more digits than a double holds, and must be shown and copied as it was signed.
const keepLongNumbers = (_, value, context) =>
  typeof value === 'number' && context && (context.source.length > 15 || !Number.isFinite(value)) ? JSON.rawJSON(context.source) : value;

export const pageLink = (page, query) => `#/${page}?${new URLSearchParams(query)}`;
export const short = (text, length = 44) =>
  text.length <= length ? text : `${text.slice(0, length - 9)}…${text.slice(-8)}`;
// A DID and a URL have a page; a certificate's subject is shown as text.
export const didLink = (did, length) => /^(did:|https:\/\/)/.test(did)
  ? h('a.id', { href: pageLink('did', { did }) }, short(did, length))
  : h('span.id', null, short(did, length));
export const badge = (status, text = status) => h(`span.badge.${status}`, null, text);
export const card = (title, ...content) => h('section.card', null, h('h2', null, title), content);
export const note = (...text) => h('p.muted', null, text);
export const failure = (error) => h('p.callout.invalid', { role: 'alert' }, error.message ?? error);
export const json = (value) => h('pre', { tabindex: 0 }, JSON.stringify(value, null, 2));
export const field = (label, control) => h('label', null, h('span', null, label), control);
export const input = (name, value, placeholder) =>
  h('input', { name, value, placeholder, autocomplete: 'off', autocapitalize: 'off', spellcheck: 'false' });

export const facts = (...rows) =>
  h('dl', null, rows.filter(([, value]) => value != null && value !== false && value.length !== 0)
    .map(([name, value]) => [h('dt', null, name), h('dd', null, value)]));

// Each row is { cells, attributes }. On a narrow screen, a cell shows its column's heading beside it.
export const table = (name, headings, rows) =>
  h(`table.${name}`, null,
    h('thead', null, h('tr', null, headings.map((heading) => h('th', { scope: 'col', 'data-label': heading }, heading)))),
    h('tbody', null, rows.map(({ cells, attributes }) =>
      h('tr', attributes, cells.map((cell, index) => h('td', { 'data-label': headings[index] }, cell))))));

export function number(value) {
  if (value == null) return '–';
  const notation = value >= 100000 ? 'compact' : 'standard';
  return value.toLocaleString('en', { notation, maximumFractionDigits: value < 100 || value >= 100000 ? 1 : 0 });
}

export const duration = (millis) =>
  millis == null ? '–' : millis < 1000 ? `${number(Math.round(millis))} ms` : `${number(millis / 1000)} s`;
export const clock = (time) => new Date(time).toLocaleTimeString('en-GB');

export function ago(time) {
  const seconds = (new Date(time) - Date.now()) / 1000;
  const [unit, size] = [['day', 86400], ['hour', 3600], ['minute', 60]].find(([, size]) => Math.abs(seconds) >= size)
    ?? ['second', 1];
  return new Intl.RelativeTimeFormat('en').format(Math.round(seconds / size), unit);
}

export const age = (time) => `${ago(time)} (${time})`;
