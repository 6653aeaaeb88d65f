// A record as JSON, and buttons that copy it or a link to it.
import { fill, h, json, note } from './dom.js';

// navigator.clipboard exists only on https and on localhost, and a browser may refuse it even there.
async function copy(text, beside) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // The box must be beside the button, since nothing outside an open dialog can be selected.
    const box = Object.assign(h('textarea.unseen', { readonly: '' }), { value: text });
    beside.after(box);
    box.select();
    const copied = document.execCommand('copy');
    box.remove();
    beside.focus();
    return copied;
  }
}

// Each choice is [what it is, its text].
export function copyButtons(...choices) {
  const outcome = h('span.muted', { role: 'status' });
  const byHand = h('div.by-hand');
  const button = ([name, text]) => h('button', {
    type: 'button',
    async onclick({ currentTarget }) {
      const copied = await copy(text, currentTarget);
      const box = Object.assign(h('textarea', { readonly: '', rows: 3, 'aria-label': `The ${name} to copy` }), { value: text });
      fill(outcome, copied ? `The ${name} is copied.` : 'The browser would not copy it. Copy it from this box:');
      fill(byHand, !copied && box);
      if (!copied) box.select();
    },
  }, `Copy ${name}`);
  return h('div.actions', null, choices.filter(Boolean).map(button), outcome, byHand);
}

// `number` and `key` are added for the list, and are no part of the record.
export function raw({ number, key, ...record }, link) {
  return h('div.stack', null,
    copyButtons(['JSON', JSON.stringify(record, null, 2)], link && ['link', new URL(link, location.origin + location.pathname).href]),
    h('details', null, h('summary', null, 'Raw JSON'), h('div.stack', null, json(record),
      note('The token is left out, and so are claims and subjects unless dashboard-claims is set.'))));
}
