import assert from 'node:assert/strict';
import { until } from './until.js';
import {
  anError,
  aReport,
  aRequest,
  CLI,
  collect,
  getJson,
  run,
  temporaryFolder,
  upload,
} from './uploads.js';

const ROUNDS = 3;
const SENDERS = 8;
const REPORTS_PER_ROUND = 60;

/** Kills a loaded collector several times. Senders repeat what was not acknowledged, as the recorder does. */
export async function assertSurvivesKills(node) {
  const data = temporaryFolder();
  const acknowledged = [];
  const unacknowledged = [];
  const storedIds = async () => {
    const { stdout } = await run(node, [CLI, 'export', '--data', data]);
    return stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).id);
  };
  const acknowledgedIds = () => acknowledged.flatMap((report) => report.events.map((event) => event.id));

  for (let round = 1; round <= ROUNDS; round++) {
    const collector = await collect(data, ['--rate', '100000'], node);
    const senders = Array.from({ length: SENDERS }, async () => {
      for (;;) {
        const report =
          unacknowledged.pop() ?? aReport([...Array.from({ length: 9 }, () => aRequest()), anError('x')]);
        const reply = await upload(collector.url, report).catch(() => undefined);
        if (reply?.status !== 200) return unacknowledged.push(report);
        acknowledged.push(report);
      }
    });
    await until(() => acknowledged.length >= round * REPORTS_PER_ROUND).finally(() =>
      collector.stop('SIGKILL'),
    );
    await Promise.all(senders);
    const stored = new Set(await storedIds());
    assert.deepEqual(
      acknowledgedIds().filter((id) => !stored.has(id)),
      [],
    );
  }

  const collector = await collect(data, [], node);
  try {
    for (const report of unacknowledged) assert.equal((await upload(collector.url, report)).status, 200);
    acknowledged.push(...unacknowledged);
    assert.deepEqual((await storedIds()).sort(), acknowledgedIds().sort());
    assert.equal((await getJson(`${collector.url}/api/causes`)).items[0].count, acknowledged.length);
  } finally {
    await collector.stop();
  }
}
