import { api, card, clock, didLink, duration, facts, failure, h, note, number, pageLink, update } from './dom.js';
import { chart } from './charts.js';
import { verdictLink } from './verdicts.js';

const STATUSES = ['valid', 'invalid', 'indeterminate'];

export function overview() {
  const charts = [
    chart('Verdicts a second', number, ...STATUSES.map((status) => [status, status, status])),
    chart('Time to a verdict, for tokens that did not wait', duration, ['median', 'median', 'accent'], ['p99', '99th percentile', 'second']),
    chart('Lag of all instances', number, ['lag', 'tokens not yet committed', 'accent']),
    chart('Waiting for a document or list', number, ['waiting', 'tokens', 'indeterminate']),
    chart('Time to a verdict, for tokens that waited', duration, ['waitedMedian', 'median', 'accent'], ['waitedP99', '99th percentile', 'second']),
  ];
  const [scope, notice, tiles, lists] = [h('p.muted'), h('div'), h('div.tiles'), h('div.grid.lists')];
  const plots = h('div.grid.plots', { hidden: '' }, charts.map((each) => each.content));
  return {
    content: [h('div.title', null, h('h1', null, 'Overview'), scope), notice, tiles, plots, lists],
    async refresh({ figures, points, error }) {
      const quiet = figures && STATUSES.every((status) => figures.totals[status] === 0);
      update(notice, error && failure(error), quiet && firstSteps(figures));
      if (!figures) return;
      plots.hidden = quiet && points.every((point) => !point.waiting && !point.lag);
      update(scope, coverage(figures));
      update(tiles, summary(figures, points.at(-1) ?? {}));
      charts.forEach((each) => each.draw(points));
      const retracted = figures.totals.retracted ? await api('verdicts', { status: 'retracted' }).catch(() => []) : [];
      update(lists, !quiet && topLists(figures.commonest), !quiet && byProfile(figures.commonest), resolver(figures), retractions(figures, retracted));
    },
    close: () => charts.forEach((each) => each.close()),
  };
}

function coverage({ partitions, allPartitions, tokensTopic, startedAt, demo }) {
  const share = allPartitions === 0 ? `its partitions of ${tokensTopic}`
    : partitions.length === allPartitions ? `all of ${tokensTopic}`
    : partitions.length === 0 ? `no partition of ${tokensTopic} at present`
    : `${partitions.length} of the ${allPartitions} partitions of ${tokensTopic} (${partitions.join(', ')}); other instances show the rest`;
  return `${demo ? 'Demo traffic. ' : ''}This instance has run since ${clock(startedAt)}, and covers ${share}.`;
}

function firstSteps({ send, tokensTopic }) {
  if (!send) {
    return h('section.card.empty', null,
      h('h2', null, 'No verdicts yet'),
      h('p', null, 'They appear here as records arrive on ', h('code', null, tokensTopic), '.'));
  }
  return h('section.card.empty', null,
    h('h2', null, 'No verdicts yet'),
    h('p', null, 'Produce a token to ', h('code', null, tokensTopic), ' with any Kafka client, or send the example:'),
    h('pre', null, `${send} examples/login.jwt`),
    h('p', null, 'You can also ', h('a', { href: '#/try' }, 'paste a token'), ', or start with ',
      h('code', null, './didstream run --demo'), ' to see made-up traffic.'));
}

function summary({ totals, watches }, now) {
  const tile = (status, value, unit, detail) =>
    h(`a.tile.${status}`, { href: pageLink('verdicts', { status }) },
      h('span.name', null, status), h('strong', null, number(value), h('small', null, unit)), h('span.muted', null, detail));
  return [
    STATUSES.map((status) => tile(status, now[status], ' a second', `${number(totals[status])} in all`)),
    tile('retracted', totals.retracted, ' in all', `${number(watches)} being watched`),
  ];
}

function bars(heading, rows, tone, label) {
  return h(`ul.bars.${tone}`, null, h('li.muted', null, h('span', null, heading), h('span', null, 'Last 15 minutes')), rows.map(({ name, count }) =>
    h('li', null, label(name), h('span', null, number(count)),
      h('progress', { value: count, max: rows[0].count, 'aria-hidden': 'true' }))));
}

function topLists({ errors, issuers, claimedIssuers }) {
  const list = (title, heading, rows, tone, label, remark) =>
    card(title, rows.length ? bars(heading, rows, tone, label) : h('p', null, 'None in the last 15 minutes.'), remark && note(remark));
  return [
    list('Commonest errors', 'Code', errors, 'invalid', (code) => h('a.id', { href: pageLink('verdicts', { code }) }, code)),
    list('Issuers of valid tokens', 'Issuer', issuers, 'valid', (did) => didLink(did, 36), 'For a presentation, its holder.'),
    list('Claimed issuers of tokens that were not valid', 'Claimed issuer', claimedIssuers, 'indeterminate', (did) => didLink(did, 36),
      'Invalid and indeterminate tokens, by whom they claim to be from. A forger can claim any name.'),
  ];
}

function byProfile({ profiles }) {
  return profiles.length > 0 && h('section.card.whole', null, h('h2', null, 'Verdicts by profile'),
    bars('Profile', profiles, '', (profile) => h('a.id', { href: pageLink('verdicts', { profile }) }, profile)));
}

function resolver({ resolver: where, fetches, storeLag, resolutionsTopic }) {
  const here = where === 'here';
  return h('section.card.wide', null, h('h2', null, 'Resolver'),
    facts(
      ['State', here ? 'Runs in this instance'
        : where === 'off' ? `Off. Nothing is fetched, and documents come from ${resolutionsTopic}`
        : 'Runs in another process, whose /metrics has its figures'],
      ['Fetches', here && `${number(fetches.answered)} answered, in ${duration(fetches.meanMillis)} on average; ${number(fetches.failed)} failed`],
      ['Open lookups', here && number(fetches.open)],
      ['Entries kept', here && number(fetches.entries)],
      ['Stores', storeLag == null ? 'Their lag cannot be read'
        : storeLag === 0 ? 'Up to date with their topics' : `${number(storeLag)} records behind their topics`]),
    h('ul.events', null, fetches.failures.slice(0, 5).map((each) =>
      h('li', null, h('time', null, clock(each.at)), h('span', null, h('code', null, each.target), ' ', each.failure)))));
}

function retractions({ totals }, latest) {
  return card('Latest retractions', totals.retracted === 0
    ? note('None. Send a token with the header didstream-watch to hear when its verdict stops being true.')
    : h('ul.events', null, latest.slice(0, 4).map((each) =>
      h('li', null, h('time', null, clock(each.retractedAt)), h('span', null,
        h('a.id', { href: verdictLink(each) }, each.key || each.id),
        ' ', each.errors[0].code)))));
}
