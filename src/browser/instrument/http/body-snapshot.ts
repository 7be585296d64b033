import type { Body, MissingReason } from '../../../core/log/event.js';
import { utf8Length } from '../../../core/log/text.js';
import { classOf } from '../../platform/class-of.js';
import { isObject, textOf } from '../arguments.js';
import { Sample, tailLength } from './sample.js';

type MissingBody = Extract<Body, { kind: 'missing' }>;

interface Extent {
  /** The size of the whole body in bytes, where the snapshot does not show it. */
  size?: number;
  /** The end of the body was not seen. */
  truncated?: boolean;
}

export interface TextSnapshot extends Extent {
  kind: 'text';
  text: string;
  /** The end of a text that was too long to keep. */
  tail?: string;
  isAscii?: boolean;
  reserialized?: boolean;
}

export interface BytesSnapshot extends Extent {
  kind: 'bytes';
  sample: Sample;
  /** The page read it as a stream, whose last messages matter too. */
  isStream?: boolean;
}

/** A bounded copy of a body, not yet decoded. */
export type BodySnapshot =
  | MissingBody
  | TextSnapshot
  | BytesSnapshot
  | { kind: 'form'; entries: [name: string, value: TextSnapshot | File][] };

export const missing = (reason: MissingReason, size?: number): MissingBody =>
  size ? { kind: 'missing', reason, size } : { kind: 'missing', reason };

/** Tells a snapshot from the promise of one. */
export const isKnown = (body: BodySnapshot | Promise<unknown>): body is BodySnapshot => 'kind' in body;

export const isBlob = (value: unknown): value is Blob => /^(Blob|File)$/.test(classOf(value));

export function sizeInMemory(body?: BodySnapshot | Promise<unknown>): number {
  if (!body || !isKnown(body) || body.kind === 'missing') return 0;
  if (body.kind === 'text') return body.text.length;
  if (body.kind === 'bytes') return Math.min(body.sample.size, body.sample.maxBytes);
  let size = 0;
  for (const [, value] of body.entries) size += isBlob(value) ? 0 : value.text.length;
  return size;
}

/** A slice would keep its whole string alive. Joining another string to it makes the engine copy it. */
const detached = (slice: string): string => ` ${slice}`.slice(1);

/** `declaredSize` saves measuring a long text. One below the text's length is that of its compressed form. */
export function textSnapshot(text: string, maxBytes: number, declaredSize = 0): TextSnapshot {
  // As many bytes as characters means that there is nothing to measure.
  const isAscii = declaredSize === text.length;
  if (text.length <= maxBytes) return { kind: 'text', text, isAscii };
  return {
    kind: 'text',
    isAscii,
    text: detached(text.slice(0, maxBytes)),
    tail: detached(text.slice(-tailLength(maxBytes))),
    size: declaredSize >= text.length ? declaredSize : utf8Length(text),
  };
}

function bytesSnapshot(bytes: ArrayBufferView, maxBytes: number, size?: number): BytesSnapshot {
  const sample = new Sample(maxBytes);
  sample.add(bytes);
  return { kind: 'bytes', sample, size };
}

/** Copies anything that can be sent or received, as it is now. Only a Blob has to be waited for. */
export function snapshotBody(
  value: unknown,
  maxBytes: number,
  declaredSize?: number,
): BodySnapshot | Promise<BodySnapshot> {
  if (!isObject(value)) return textSnapshot(String(value), maxBytes, declaredSize);
  if (ArrayBuffer.isView(value)) return bytesSnapshot(value, maxBytes);
  if (isBlob(value)) {
    return value
      .slice(0, maxBytes)
      .arrayBuffer()
      .then(
        (buffer) => bytesSnapshot(new Uint8Array(buffer), maxBytes, value.size),
        () => missing('unreadable', value.size),
      );
  }
  const type = classOf(value);
  if (type === 'ArrayBuffer') return bytesSnapshot(new Uint8Array(value as ArrayBuffer), maxBytes);
  if (type === 'ReadableStream') return missing('stream');
  if (type === 'FormData') {
    return {
      kind: 'form',
      entries: [...(value as FormData)].map(([name, field]) => [
        name,
        isObject(field) ? field : textSnapshot(field, maxBytes),
      ]),
    };
  }
  if (type.endsWith('Document'))
    return {
      ...textSnapshot(new XMLSerializer().serializeToString(value as Node), maxBytes),
      reserialized: true,
    };
  // The browser rejects an object that has no way to become text.
  return textSnapshot('toString' in value ? textOf(value) : type, maxBytes);
}
