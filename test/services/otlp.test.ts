import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { test } from 'node:test';
import { createFileRegistry, fromBinary, fromJson } from '@bufbuild/protobuf';
import { FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt';
import fc from 'fast-check';
import { otlpFormat } from '../../src/core/formats/otlp/otlp.js';
import { createLogger } from '../../src/node/index.js';
import { recordedPage, useBrowser } from '../support/e2e.js';
import { listen } from '../support/site.js';
import { until } from '../support/until.js';
import { anError, anEvent, aReport, aRequest, temporaryFolder } from '../support/uploads.js';
import { findProgram } from './daemons.js';

const external = createRequire(new URL('../external/', import.meta.url));
const TRACE = { traceId: '4bf92f3577b34da6a3ce929d0e0e4736', spanId: '00f067aa0ba902b7', traceFlags: 1 };
const TRACEPARENT = `00-${TRACE.traceId}-${TRACE.spanId}-01`;

function officialSchema() {
  const protos = join(
    dirname(external.resolve('@opentelemetry/otlp-grpc-exporter-base/package.json')),
    'build/protos',
  );
  const compiled = join(temporaryFolder(), 'logs.binpb');
  const service = 'opentelemetry/proto/collector/logs/v1/logs_service.proto';
  execFileSync(findProgram('protoc', 'protobuf-compiler'), [
    '-I',
    protos,
    '--include_imports',
    '-o',
    compiled,
    service,
  ]);
  const registry = createFileRegistry(fromBinary(FileDescriptorSetSchema, readFileSync(compiled)));
  return registry.getMessage('opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest');
}

const schema = officialSchema();
const visit = useBrowser();

/** Throws on an unknown field or a wrong type. OTLP writes ids in hex, and these .proto files predate `eventName`. */
function readStrictly(request) {
  const copy = structuredClone(request);
  for (const record of copy.resourceLogs[0].scopeLogs[0].logRecords) {
    delete record.eventName;
    for (const key of ['traceId', 'spanId'])
      if (record[key]) record[key] = Buffer.from(record[key], 'hex').toString('base64');
  }
  return fromJson(schema, copy).resourceLogs[0];
}

test('the check refuses what the schema does not have', () => {
  const withRecord = (record) => ({ resourceLogs: [{ scopeLogs: [{ logRecords: [record] }] }] });
  assert.throws(() => readStrictly(withRecord({ severity: 9 })), /unknown/);
  assert.throws(() => readStrictly(withRecord({ body: { intValue: 1.5 } })));
});

test('reports with any text and values fit the official schema', () => {
  const anyText = fc.oneof(fc.string({ unit: 'binary' }), fc.constant('half \ud83d'));
  const property = fc.property(anyText, fc.jsonValue(), (text, value) => {
    const events = [
      anEvent({ message: text, timestamp: 1_800_000_000_000.25, extra: { [text]: value } }),
      aRequest({ status: 500, requestHeaders: [['traceparent', TRACEPARENT]] }),
      anError(text, [{ function: text, file: 'app.js', line: 1, column: 2 }], { count: 3 }),
      anEvent({ source: 'server', server: { protocol: 'wildfire', type: 'log', value } }),
    ];
    const sent = JSON.parse(otlpFormat.encode(aReport(events, { user: value, release: text })));
    const { logRecords } = readStrictly(sent).scopeLogs[0];
    assert.deepEqual(
      logRecords.map((record) => record.traceId.length),
      [0, 16, 0, 0],
    );
    for (const { attributes } of logRecords)
      assert.equal(new Set(attributes.map(({ key }) => key)).size, attributes.length);
  });
  fc.assert(property, { seed: 4318, numRuns: 100 });
});

test('the writer sends what the official exporter sends for the same record', async (t) => {
  const received = [];
  const site = await listen(async (request, response) => {
    received.push({ type: request.headers['content-type'], body: await json(request) });
    response.end('{}');
  });
  t.after(site.close);
  const url = `${site.url}/v1/logs`;
  const timestamp = 1_800_000_000_123;
  const resource = { 'service.name': 'shop' };
  const extra = {
    text: 'é',
    whole: 7,
    part: 1.5,
    flag: true,
    list: ['a', 'b'],
    map: { a: 1 },
    traceparent: TRACEPARENT,
  };

  const ours = createLogger({ writers: [{ name: 'otlp', url, resource }] });
  ours.record({ id: 'a-1', timestamp, priority: 3, source: 'error', message: 'Payment failed', extra });
  await ours.shutdown();

  const sdk = createRequire(external.resolve('@opentelemetry/sdk-logs'));
  const { LoggerProvider, SimpleLogRecordProcessor } = external('@opentelemetry/sdk-logs');
  const { OTLPLogExporter } = external('@opentelemetry/exporter-logs-otlp-http');
  const { trace, ROOT_CONTEXT } = sdk('@opentelemetry/api');
  const provider = new LoggerProvider({
    resource: sdk('@opentelemetry/resources').resourceFromAttributes(resource),
    processors: [new SimpleLogRecordProcessor({ exporter: new OTLPLogExporter({ url }) })],
  });
  provider.getLogger('glowbug').emit({
    timestamp: new Date(timestamp),
    severityNumber: 17,
    severityText: 'ERR',
    eventName: 'exception',
    body: 'Payment failed',
    attributes: { ...extra, 'log.record.uid': 'a-1', 'glowbug.source': 'error' },
    context: trace.setSpanContext(ROOT_CONTEXT, TRACE),
  });
  await provider.shutdown();

  const [fromUs, official] = received.map(({ type, body }) => {
    const record = body.resourceLogs[0].scopeLogs[0].logRecords[0];
    const { traceId, spanId, eventName } = record;
    record.observedTimeUnixNano = '0';
    return { type, traceId, spanId, eventName, message: readStrictly(body) };
  });
  assert.deepEqual(fromUs, official);
});

test("a browser's upload fits the official schema", async (t) => {
  let sent;
  const { page } = await visit(t, {
    '/': recordedPage({ release: '2.4.1', upload: { url: '/v1/logs', format: 'otlp' } }),
    '/fail': (_request, response) => response.writeHead(500).end('no'),
    '/v1/logs': (_request, response, body) => {
      sent = JSON.parse(body);
      response.end('{}');
    },
  });
  await page.evaluate(`fetch('/fail').then((response) => response.text())`);
  const { logRecords } = readStrictly(await until(() => sent)).scopeLogs[0];
  const { attributes } = logRecords.find((record) => record.severityNumber === 17);
  assert.equal(attributes.find(({ key }) => key === 'http.response.status_code').value.value.value, 500n);
});
