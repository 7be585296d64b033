import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import validator from 'har-validator';
import { routesOf } from '../support/collector.js';
import { assertSurvivesKills } from '../support/collector-kill.js';
import {
  anError,
  anEvent,
  aReport,
  aRequest,
  CLI,
  collect,
  run,
  send,
  temporaryFolder,
  upload,
} from '../support/uploads.js';

const glowbug = (...args) => run(process.execPath, [CLI, ...args]);

test('killed under load, it has every acknowledged event exactly once', () =>
  assertSurvivesKills(process.execPath));

test('export prints JSON Lines or HAR while the collector runs, with no terminal controls', async (t) => {
  const data = temporaryFolder();
  const collector = await collect(data);
  t.after(() => collector.stop());
  const hostile = '\x1b[2J\x9b31m\u2028\0\ud800';
  const events = [anEvent({ message: hostile }), aRequest({ statusText: hostile }), anError('boom')];
  await upload(collector.url, aReport(events.slice(0, 2), { note: hostile }));
  await upload(collector.url, aReport(events.slice(2), { id: 'SECOND' }));

  const exported = async (...args) => (await glowbug('export', '--data', data, ...args)).stdout;
  const [lines, har] = [await exported(), await exported('--format', 'har')];
  assert.deepEqual(
    lines
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
    events,
  );
  assert.equal((await validator.har(JSON.parse(har))).log.entries[0].response.statusText, hostile);
  assert.deepEqual(JSON.parse(await exported('--report', 'second')), events[2]);
  assert.doesNotMatch(lines + har + collector.output(), /[^\n\P{Cc}]|\u2028/u);
});

test(
  'a config module adds writers, which are shut down on a signal',
  { skip: process.platform === 'win32' },
  async () => {
    const folder = temporaryFolder();
    const [config, log] = [join(folder, 'glowbug.mjs'), join(folder, 'errors.log')];
    writeFileSync(
      config,
      `export default { writers: [
      { name: 'file', path: ${JSON.stringify(log)}, filters: ['err'] },
      { name: 'mail', from: 'a', to: 'b', transport: { sendMail: async (mail) => console.log(mail.subject) } },
    ] };`,
    );
    const collector = await collect(folder, ['--config', config]);
    await upload(collector.url, aReport([anEvent(), anError('boom')], { id: 'R-1' }));
    assert.equal(await collector.stop(), 0);
    assert.match(readFileSync(log, 'utf8'), /^\S+ ERR \(3\): TypeError: boom {"report":{"id":"R-1"}}\n$/);
    assert.match(collector.output(), /Glowbug \(ERR=1; INFO=1\)/);
  },
);

test("export takes a failure's address, and its test is about that failure and not the report's last", async (t) => {
  const collector = await collect(temporaryFolder());
  t.after(() => collector.stop());
  const { store, list } = routesOf(collector.url);
  const [earlier, later] = [anError('earlier'), anError('later', [], { timestamp: 1_900_000_000_000 })];
  const report = await store([earlier, later]);
  const { id } = (await list('causes')).find(({ title }) => title.includes('earlier'));
  const { stdout } = await glowbug(
    'export',
    '--report',
    `${collector.url}/#cause=${id}`,
    '--format',
    'playwright',
  );
  const { text, headers } = await send(`${collector.url}/download/test?id=${report}&event=${earlier.id}`);
  assert.ok(headers['content-disposition'].includes(`${report}-${earlier.id.split('-').pop()}.spec.js`));
  for (const code of [stdout, text]) assert.match(code, /^test\('report .*earlier/m);
});

test('--help names every flag', async () => {
  const { code, stdout } = await glowbug('collect', '--help');
  const flags = ['collect', 'export', 'maps'].flatMap((name) => {
    const source = readFileSync(new URL(`../../src/node/commands/${name}.ts`, import.meta.url), 'utf8');
    return Array.from(source.matchAll(/([\w-]+)'?: { type: '/g), (match) => match[1]);
  });
  assert.deepEqual(
    [code, flags.length > 10, flags.filter((flag) => !stdout.includes(`  --${flag} `))],
    [0, true, []],
  );
});

test('a mistake gets one line that says what to do', async (t) => {
  const data = temporaryFolder();
  const running = await collect(data);
  t.after(() => running.stop());
  const config = join(data, 'bad.json');
  writeFileSync(config, '{"writers":["pigeon"]}');
  const start = ['collect', '--data', data];
  for (const [args, advice] of [
    [['colect'], /The commands are collect, export, failures, maps and reproduce/],
    [[...start, '--prot', '1'], /Unknown option '--prot'.*--help/],
    [[...start, '--port', 'http'], /--port is "http"; expected a whole number/],
    [[...start, '--port', new URL(running.url).port], /port is in use\. Choose another --port/],
    [[...start, '--max-age', '30'], /a unit, such as 10s/],
    [[...start, '--origin', 'shop.example'], /such as https:\/\/shop.example/],
    [[...start, '--host', '0.0.0.0'], /a token is needed\. Set GLOWBUG_TOKEN/],
    [[...start, '--source-maps', config], /is not a folder/],
    [[...start, '--config', config], /writers\[0\] is "pigeon".*syslog/],
    [['export', '--data', join(data, 'absent')], /holds no reports/],
    [['export', '--data', data, '--report', 'X'], /No report has the id "X"/],
  ]) {
    const { code, stdout, stderr } = await run(process.execPath, ['--no-warnings', CLI, ...args], {
      env: { ...process.env, GLOWBUG_TOKEN: '' },
    });
    assert.deepEqual([code, stdout], [1, '']);
    assert.match(stderr, /^glowbug: .*\n$/);
    assert.match(stderr, advice);
  }
});

test('with no SQLite at all, it names the command that installs one', async () => {
  const folder = temporaryFolder();
  for (const path of [
    'package.json',
    'dist/esm',
    'node_modules/@jridgewell',
    'node_modules/error-stack-parser-es',
  ]) {
    cpSync(path, join(folder, path), { recursive: true, dereference: true });
  }
  const flags = process.allowedNodeEnvironmentFlags.has('--no-experimental-sqlite')
    ? ['--no-experimental-sqlite']
    : [];
  const args = [...flags, 'dist/esm/src/node/commands/cli.js', 'collect', '--port', '0'];
  const { stderr } = await run(process.execPath, args, {
    cwd: folder,
    env: { ...process.env, NODE_PATH: '' },
    timeout: 20_000,
  });
  assert.match(stderr, /npm install libsql\n$/);
});
