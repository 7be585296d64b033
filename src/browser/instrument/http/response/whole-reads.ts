import { ignore } from '../../../../core/log/ignore.js';
import type { EffectScope } from '../../../platform/effect-scope.js';
import { follow } from '../../follow.js';
import { patchMethod, type PatchedCall } from '../../patch.js';
import { missing, snapshotBody, type BodySnapshot } from '../body-snapshot.js';
import type { Exchange } from '../exchange.js';
import { declaredSize, hasOwnCharset } from '../headers.js';
import { NOT_JSON } from '../outcomes.js';
import { Sample } from '../sample.js';
import type { Branches } from './branches.js';
import { findJsonParser, type JsonParser } from './json-parser.js';
import { MAX_COPY_BYTES, type ResponseBody } from './response-body.js';

const READERS = ['text', 'json', 'arrayBuffer', 'bytes', 'blob', 'formData'] as const;

type ReaderName = (typeof READERS)[number];
type Read = PatchedCall<Response, Promise<unknown>>;

/** Bounds what a clone costs: it keeps a sample, and gives up on a huge body. */
async function sampleOf(copy: Response, exchange: Exchange): Promise<BodySnapshot> {
  const sample = new Sample(exchange.owner.maxBodyBytes);
  const reader = copy.body?.getReader();
  while (reader && sample.size < MAX_COPY_BYTES) {
    const { value } = await reader.read();
    if (!value) return { kind: 'bytes', sample };
    sample.add(value);
  }
  reader?.cancel().catch(ignore);
  return { kind: 'bytes', sample, size: declaredSize(exchange.details()), truncated: !!reader };
}

function keepValue(exchange: Exchange, value: unknown): void {
  const { maxBodyBytes } = exchange.owner;
  // Reading the headers is deferred work, and only a long text needs them.
  const isLongText = typeof value === 'string' && value.length > maxBodyBytes;
  exchange.setBody(
    'responseBody',
    snapshotBody(value, maxBodyBytes, isLongText ? declaredSize(exchange.details()) : 0),
  );
}

/** Patches the methods that give the page a whole body. */
export function watchWholeReads(
  scope: EffectScope,
  prototype: Response,
  branches: Branches,
  clone: (response: Response) => Response,
): void {
  const { text } = prototype;
  /** Without it, and until it is found, `json()` is read beside a clone. */
  let jsonParser: JsonParser | undefined;
  findJsonParser(prototype, (found) => (jsonParser = found)).catch(ignore);

  /** For a result that is the body as it came. */
  function followValue(body: ResponseBody, reading: Promise<unknown>, name: ReaderName): Promise<unknown> {
    return follow(scope, reading, {
      fulfilled(value) {
        if (body.exchange.isOpen) keepValue(body.exchange, value);
        body.buffered();
      },
      rejected(error) {
        // When a parser rejects the body, the request itself has not failed.
        if (name !== 'formData' || body.signal?.aborted) return body.failed(error);
        body.exchange.setBody('responseBody', missing('unreadable'));
        body.buffered(error);
      },
    });
  }

  /** Parsing rounds long integers, and `text()` garbles other charsets, so these bodies are read from a clone. */
  function readCloneOf(response: Response, { exchange }: ResponseBody): Promise<void> {
    const copying = sampleOf(clone(response), exchange);
    exchange.setBody('responseBody', copying);
    return copying.then(ignore, ignore);
  }

  function followBesideClone(body: ResponseBody, reading: Promise<unknown>): Promise<unknown> {
    return follow(scope, reading, {
      fulfilled: () => body.buffered(),
      rejected: (error) =>
        (error as Error | null)?.name === 'SyntaxError' ? body.buffered(NOT_JSON) : body.failed(error),
    });
  }

  function readAsText(response: Response, body: ResponseBody, parse: JsonParser): Promise<unknown> {
    const { http } = body.exchange;
    const reading = followValue(body, text.call(response), 'text') as Promise<string>;
    return reading.then((source) => parse(source, () => (http.failure = NOT_JSON)));
  }

  /** Notes the start of a read, and returns how to make it. Returns nothing if the browser is sure to reject it. */
  function prepare(
    { self: response, proceed }: Read,
    name: ReaderName,
  ): (() => Promise<unknown>) | undefined {
    const branch = branches.of(response);
    if (!branch || response.bodyUsed || branch.stream?.locked) return;
    const { body } = branch;
    body.buffering();
    if (body.signal?.aborted) {
      body.failed(body.signal.reason);
      return;
    }
    const parse = name === 'json' && jsonParser;
    if (parse) return () => readAsText(response, body, parse);
    const needsBytes =
      name === 'json' || (name === 'text' && hasOwnCharset(response.headers.get('content-type') ?? ''));
    if (!needsBytes) return () => followValue(body, proceed(), name);
    const copied = readCloneOf(response, body);
    if (!body.signal) return () => followBesideClone(body, proceed());
    // Some clients abort as soon as they have the value, which would cut the clone off just short of the same end.
    return () => followBesideClone(body, proceed()).then((value) => copied.then(() => value));
  }

  for (const name of READERS) {
    patchMethod(scope, prototype, name, (call: Read) => {
      const read = scope.guard(() => prepare(call, name)) ?? call.proceed;
      return read();
    });
  }
}
