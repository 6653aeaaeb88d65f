// The dashboard in Chromium, and Grafana's queries in Prometheus, on the demo. SCREENSHOTS names a folder for pictures.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { didstream, eventually, root, scratch, stopAll } from './processes.js';
import { prometheus } from './prometheus.js';

const TOKEN = 'a-token-for-this-test';
const read = (file) => readFileSync(join(root, file), 'utf8');
const MARKUP = '<img src=x onerror=alert(1)>';
const command = (input, ...args) => execFileSync(join(root, 'didstream'), args, { input, encoding: 'utf8', stdio: 'pipe' });
const send = (records, ...args) =>
  command(records.map((each) => JSON.stringify(each)).join('\n'), 'send', '--connect-timeout', '2m', ...idleFlags, ...args);
let demo, idle, idleFlags, query, browser;
let complaints = [];

before(async () => {
  demo = await didstream('demo', ['--demo', '--port', '0', '--log-format', 'json'], { DIDSTREAM_HTTP_TOKEN: TOKEN });
  query = await prometheus(demo.url, TOKEN);
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-quic', '--host-resolver-rules=MAP plain.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
});

afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(complaints.splice(0), []);
});

after(async () => {
  await browser?.close();
  await stopAll();
});

async function open(instance, place, options = {}) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 900 }, httpCredentials: { username: '', password: TOKEN }, ...options,
  });
  const page = await context.newPage();
  page.setDefaultTimeout(90_000);
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (line) => line.type() === 'error' && !line.text().startsWith('Failed to load') && complaints.push(line.text()));
  page.on('request', (request) => request.url().startsWith(instance.url) || complaints.push(request.url()));
  await page.goto(`${instance.url}#/${place}`);
  return page;
}

async function paste(page, token) {
  await page.getByLabel('Token').fill(token);
  await page.getByRole('button', { name: 'Verify' }).click();
}

const shows = (place, text) => place.getByText(text).first().waitFor();

// Accessible, and no wider than its screen.
async function review(page, name) {
  if (process.env.SCREENSHOTS) {
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: /^(overview|try|linked)/.test(name) });
  }
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => axe.run({ preload: false }));
  assert.deepEqual(violations.map(({ id, nodes }) => `${name}: ${id} at ${nodes[0].html}`), []);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), name);
}

test('an idle pipeline says what to do', async () => {
  const issuers = [{ did: 'did:web:club.example' }, { method: 'key' }];
  writeFileSync(join(scratch, 'policy.json'), JSON.stringify({ issuers, profiles: { lounge: { issuers }, shop: { issuers } } }));
  idleFlags = ['--bootstrap-servers', demo.kafka, '--topic-prefix', 'idle.'];
  idle = await didstream('idle', [...idleFlags, '--offline', '--partitions', '2', '--dashboard-claims',
    '--holder-binding=false', '--trust-policy', join(scratch, 'policy.json')]);
  const page = await open(idle, '');
  await shows(page, `send ${idleFlags.join(' ')} examples/login.jwt`);
  await review(page, 'empty');
  await page.getByRole('link', { name: 'DIDs', exact: true }).click();
  await shows(page, 'No document is stored yet');
});

test('text from tokens and documents stays text', async () => {
  const members = Array.from({ length: 30 }, (_, number) => ({ id: `did:web:member${10 + number}.example` }));
  send([{ ...JSON.parse(read('examples/club.did.json')), alsoKnownAs: [MARKUP] }, ...members], '--document', '-');
  const value = read('examples/membership.jwt');
  send([{ key: `${MARKUP}\u202e`, value }, { key: 'guest', value, headers: { 'didstream-profile': 'lounge' } }], '--requests', '-');
  const page = await open(idle, 'verdicts');
  await page.getByRole('cell', { name: `${MARKUP}\\u202e` }).click();
  await shows(page.getByRole('dialog').locator('h3 + pre'), '"credentialSubject"');
  assert.equal(await page.locator('main img, dialog img').count(), 0);
  await page.getByRole('link', { name: 'did:web:club.example' }).first().click();
  await shows(page.locator('main pre'), MARKUP);
  assert.equal(await page.locator('main img').count(), 0);
});

test('verdicts are filtered by a profile of the policy', async () => {
  const page = await open(idle, '');
  await page.getByRole('link', { name: 'lounge' }).waitFor();
  await review(page, 'overview-profiles');
  await page.getByRole('link', { name: 'lounge' }).click();
  await shows(page, 'guest');
  assert.deepEqual(await page.locator('td[data-label=Profile]').allInnerTexts(), ['lounge']);
  await review(page, 'verdicts-profile');
  await page.getByLabel('Profile').selectOption('shop');
  await shows(page, 'No recent verdict matches');
  await page.getByLabel('Profile').selectOption('any');
  await page.locator('.row').nth(1).waitFor();
});

test('the stored DIDs are listed, a page at a time, and searched', async () => {
  const page = await open(idle, 'did');
  const names = () => page.locator('tbody a').allInnerTexts();
  await shows(page, 'did:web:club.example');
  assert.equal((await names()).length, 25);
  assert.ok(await page.getByText('an earlier version').isHidden());
  await review(page, 'dids-paged');
  await page.getByRole('button', { name: 'Next' }).click();
  await shows(page, 'did:web:member39.example');
  assert.equal((await names()).length, 6);
  assert.ok(await page.getByRole('button', { name: 'Next' }).isDisabled());
  await page.getByRole('button', { name: 'Previous' }).click();
  await shows(page, 'did:web:club.example');
  await page.getByLabel('Search').fill('MEMBER3');
  await eventually('the search', async () => (await names()).length === 10);
  await page.getByLabel('Search').fill('did:web:nobody.example');
  await page.getByRole('link', { name: 'Open its page' }).click();
  await shows(page, 'No document is stored for this DID');
});

test('a valid presentation whose holder check was not made says why', async () => {
  const key = join(scratch, 'holder.jwk');
  command('', 'keygen', key);
  const sign = (kind, input) => command(input, 'sign', '--key', key, '--as', kind, '-');
  const unbound = sign('presentation', sign('credential', '{"level": "gold"}'));
  const empty = sign('jwt', JSON.stringify({ vp: { '@context': ['https://www.w3.org/2018/credentials/v1'], type: ['VerifiablePresentation'] } }));
  let page;
  for (const [instance, token, words] of [[idle, unbound, 'not checked'], [demo, empty, 'has nothing to bind'], [demo, unbound, 'not bound']]) {
    page = await open(instance, 'try');
    await paste(page, token);
    await page.getByRole('heading', { name: 'valid vp-jwt', exact: true }).waitFor();
    assert.match(await page.locator('.checks').first().innerText(), new RegExp(`holder ${words}`));
  }
  await page.getByText('The token at').click();
  await shows(page.locator('.decoded details'), '"level": "gold"');
  await review(page, 'try-presentation');
});

test('the overview says which partitions it covers, and when its instance is gone', async () => {
  const page = await open(idle, '');
  const second = await didstream('second', [...idleFlags, '--offline']);
  await shows(page, '1 of the 2 partitions');
  second.child.kill('SIGKILL');
  idle.child.kill('SIGKILL');
  await shows(page, 'didstream does not answer');
});

test('a verdict is found by its filters, and explained, with the keyboard alone', async () => {
  const page = await open(demo, 'verdicts');
  await page.locator('.row').first().waitFor();
  assert.deepEqual(await page.getByRole('columnheader').allInnerTexts(), ['Time', 'Status', 'Format', 'Record key', 'Issuer', 'Error']);
  await review(page, 'verdicts');
  await page.getByLabel('Code').focus();
  await page.keyboard.type('condition');
  await eventually('the filter', async () => {
    const rows = await page.locator('.row').allInnerTexts();
    return rows.length > 0 && rows.every((row) => row.includes('do not meet the condition'));
  });
  for (const key of ['Tab', 'Tab', 'Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  const dialog = page.getByRole('dialog');
  assert.match(await dialog.innerText(), /2 of 3 needed, signed by #chair.*#treasurer did not sign.*What to change.*signature failed/s);
  await review(page, 'explanation');
  await page.keyboard.press('Escape');
  assert.ok(await page.locator('.row a:focus').isVisible());
});

test('a valid verdict shows its keys, document and condition, but not its claims', async () => {
  const page = await open(demo, 'verdicts?status=valid&key=%23treasurer', { colorScheme: 'dark' });
  await page.locator('.row').first().click();
  const dialog = page.getByRole('dialog');
  await shows(dialog, 'needs 2 of');
  assert.match(await dialog.innerText(), /sha256:.*#treasurer signed.*Hidden/s);
  await review(page, 'explanation-dark');
  const all = await page.evaluate(() => fetch('api/verdicts').then((response) => response.text()));
  assert.match(all, /"issuer"/);
  assert.doesNotMatch(all, /"(claims|subject|payload|token)"/);
});

test('an issuer that is no DID is explained, and has a link only if its stored keys were used', async () => {
  const samples = {
    resident: /valid sd-jwt.*https:\/\/city\.demo\.example.*Certificates.*trust anchor/s,
    student: /valid sd-jwt.*https:\/\/college\.demo\.example/s,
    driver: /valid mdoc.*CN=Demo Roads.*Certificates.*trust anchor/s,
    rental: /valid vp-token.*Presentation 1 \(resident\).*Presentation 2 \(licence\)/s,
  };
  const page = await open(demo, 'verdicts?status=valid');
  const dialog = page.getByRole('dialog');
  for (const [name, text] of Object.entries(samples)) {
    await page.locator('.row', { hasText: `${name}-` }).first().dispatchEvent('click');
    assert.match(await dialog.innerText(), text);
    assert.equal(await dialog.locator('a[href*="#/did"]').count() > 0, name === 'student', name);
    await review(page, `explanation-${name}`);
    await page.keyboard.press('Escape');
  }
});

test("a DID's page shows its keys, and where its document came from", async () => {
  const page = await open(demo, 'did');
  await shows(page, 'https://college.demo.example');
  await review(page, 'dids');
  await page.getByRole('link', { name: 'did:web:university.demo.example' }).click();
  await shows(page, 'Keys and relationships');
  assert.match(await page.locator('main').innerText(), /by you.*ago.*#key-1.*P-256.*authentication.*assertionMethod/s);
  await review(page, 'did');
});

for (const host of ['127.0.0.1', 'plain.test']) {
  test(`a verdict's JSON and its link are copied on ${host}`, async () => {
    const page = await open({ url: demo.url.replace('127.0.0.1', host) }, 'verdicts?status=valid&key=degree');
    assert.equal(await page.evaluate(() => 'clipboard' in navigator), host === '127.0.0.1');
    const copied = async (name) => {
      await page.getByRole('button', { name: `Copy ${name}` }).click();
      await shows(page, `The ${name} is copied`);
      const box = await page.locator('.actions').evaluateHandle((place) => place.appendChild(document.createElement('textarea')));
      await box.press('ControlOrMeta+v');
      return box.inputValue();
    };
    await page.locator('.row').first().click();
    await page.getByText('Raw JSON').click();
    await review(page, 'raw');
    const verdict = JSON.parse(await copied('JSON'));
    assert.deepEqual(verdict, JSON.parse(await page.locator('dialog details pre').innerText()));
    assert.deepEqual([verdict.schema, verdict.claims, verdict.number], ['didstream.verdict/1', undefined, undefined]);

    await page.goto(await copied('link'));
    await page.reload();
    await page.getByRole('heading', { name: 'Verdict', exact: true }).waitFor();
    assert.deepEqual(JSON.parse(await copied('JSON')), verdict);
  });
}

test('a text that the browser refuses to copy is offered in a box', async () => {
  const page = await open({ url: demo.url.replace('127.0.0.1', 'plain.test') }, 'verdicts');
  await page.evaluate(() => { document.execCommand = () => false; });
  await page.locator('.row').first().click();
  await page.getByRole('button', { name: 'Copy link' }).click();
  assert.match(await page.getByLabel('The link to copy').inputValue(), /#\/verdict\?id=didstream\.tokens/);
});

test('a link says so when its verdict is no longer kept', async () => {
  const page = await open(demo, `verdict?${new URLSearchParams({ id: MARKUP, status: 'valid' })}`);
  await shows(page, 'no longer kept');
  await shows(page, MARKUP);
  await review(page, 'not-kept');
});

test('the holder of each valid presentation of the demo has passed', async () => {
  const page = await open(demo, 'verdicts?status=valid');
  for (const key of ['presentation-', 'application-', 'identity-', 'resident-', 'driver-', 'rental-']) {
    await page.getByRole('textbox', { name: 'Key' }).fill(key);
    await page.locator('.row', { hasText: key }).first().dispatchEvent('click');
    assert.match(await page.locator('dialog .checks').first().innerText(), /holder passed/, key);
    await page.keyboard.press('Escape');
  }
});

test('a forged token is decoded as text, digit for digit, and marked as unverified', async () => {
  const [header, payload, signature] = read('examples/login.jwt').split('.');
  const claims = Buffer.from(payload, 'base64url').toString().replace('{', `{"name":"${MARKUP}","sum":12345678901234567891,`);
  const page = await open(demo, 'try', { colorScheme: 'dark', viewport: { width: 360, height: 740 } });
  await paste(page, [header, Buffer.from(claims).toString('base64url'), signature].join('.'));
  await page.getByRole('heading', { name: 'Decoded token unverified' }).waitFor();
  assert.match(await page.locator('.decoded').innerText(), /Header.*"alg".*Claims.*<img src=x.*12345678901234567891/s);
  assert.equal(await page.locator('main img').count(), 0);
  await review(page, 'try-narrow-dark');
});

test('a pasted token is explained', async () => {
  const page = await open(demo, 'try');
  await paste(page, `Bearer ${read('examples/login.jwt')}`);
  await page.getByRole('heading', { name: 'valid jwt', exact: true }).waitFor();
  await page.getByRole('heading', { name: 'Decoded token valid' }).waitFor();
  await page.getByLabel('Nonce').fill('another');
  await page.keyboard.press('Enter');
  await shows(page, 'nonce_mismatch');
  await review(page, 'try');
  await page.getByLabel('Nonce').fill('');
  await page.getByLabel('Kind').fill('credential');
  await page.keyboard.press('Enter');
  await shows(page, 'unexpected_format');
  await page.getByLabel('Profile').fill('shop');
  await page.keyboard.press('Enter');
  await shows(page, 'no trust-policy is set');
});

test("every query of Grafana's dashboard, and every metric of the alerts, has data", async () => {
  for (const { expr } of JSON.parse(read('docker/grafana/dashboards/didstream.json')).panels.flatMap((panel) => panel.targets)) {
    const filled = expr.replaceAll('$instance', '.*').replaceAll('$__rate_interval', '1m');
    await eventually(expr, async () => (await query(filled)).some(Number.isFinite));
  }
  const metrics = read('docker/prometheus/alerts.yml').match(/\b(didstream|disk)_\w+(\{[^}]*\})?/g);
  for (const metric of new Set(metrics)) assert.ok((await query(metric)).some(Number.isFinite), metric);
});

test('the overview draws its charts, light, dark and narrow', async () => {
  const page = await open(demo, '');
  for (const text of ['covers all of didstream.tokens', 'did_unresolved', /session-\d+ invalid_signature/, /membership-\d+ revoked/]) {
    await shows(page, text);
  }
  assert.match(await page.locator('.chart').first().getAttribute('aria-label'), /valid [1-9]/);
  const waited = page.getByRole('img', { name: 'for tokens that waited' });
  await eventually('a token that waited', async () => /99th percentile [\d.]+ s/.test(await waited.getAttribute('aria-label')));
  await shows(page, 'Claimed issuers of tokens that were not valid');
  assert.doesNotMatch(await page.locator('main').innerText(), /urn:didstream/);
  await page.waitForTimeout(Number(process.env.LINGER_SECONDS ?? 0) * 1000);
  await review(page, 'overview');
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await page.getByRole('button', { name: 'Theme' }).click({ clickCount: 2 });
  assert.notEqual(await background(), light);
  await review(page, 'overview-dark');
  await page.setViewportSize({ width: 360, height: 740 });
  await review(page, 'overview-narrow');
  await page.getByRole('link', { name: 'Verdicts', exact: true }).click();
  await page.locator('.row').first().waitFor();
  await review(page, 'verdicts-narrow');
  await page.locator('.row').first().click();
  await review(page, 'explanation-narrow');
  await page.keyboard.press('Escape');
  await page.getByRole('link', { name: 'DIDs', exact: true }).click();
  await shows(page, 'https://college.demo.example');
  await review(page, 'dids-narrow');
  await page.getByRole('link', { name: 'did:web:board.demo.example' }).click();
  await shows(page, 'Keys and relationships');
  await review(page, 'did-narrow');
});

test('the log is JSON to its last line', async () => {
  demo.child.kill();
  await demo.ended;
  const messages = demo.log.trim().split('\n').map((line) => JSON.parse(line).message);
  assert.equal(messages.at(-1), 'didstream has stopped.');
});
