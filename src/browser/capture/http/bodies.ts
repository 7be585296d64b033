// Decodes the instrumentation's snapshots into the bodies of the record.
import { bytesBody, textBody } from '../../../core/log/body.js';
import type { Body, FormField } from '../../../core/log/event.js';
import {
  isBlob,
  type BodySnapshot,
  type BytesSnapshot,
  type TextSnapshot,
} from '../../instrument/http/body-snapshot.js';
import { isMessageStream } from '../../instrument/http/headers.js';
import { MIN_TAIL_BYTES, tailLength, type Sample } from '../../instrument/http/sample.js';

type TextBody = Extract<Body, { kind: 'text' }>;

const LINE_FEED = 10;

const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);
const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

function joined(chunks: Uint8Array[]): Uint8Array {
  let length = 0;
  for (const chunk of chunks) length += chunk.length;
  const bytes = new Uint8Array(length);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

const tailOf = ({ tail, maxBytes }: Sample): Uint8Array => joined(tail).subarray(-tailLength(maxBytes));

/** All that a sample holds, with nothing to mark a missing middle. It is not for the record. */
export function sampleText(sample: Sample): string {
  const rest = sample.size - sample.maxBytes;
  return decode(joined(sample.head)) + (rest > 0 ? decode(tailOf(sample).subarray(-rest)) : '');
}

/** Gives the end of a long stream a share of `maxBytes`, since that is where a stream says how it ended. */
function withTail(
  body: TextBody,
  start: Uint8Array,
  end: Uint8Array,
  seenBytes: number,
  maxBytes: number,
): Body {
  if (tailLength(maxBytes) * 2 > maxBytes) return body;
  const room = start.subarray(0, maxBytes - tailLength(maxBytes) - MIN_TAIL_BYTES);
  // Both are cut between lines, so that no secret is parted from its name, and each message is whole.
  const lastBreak = room.lastIndexOf(LINE_FEED);
  const firstBreak = end.subarray(0, -'\n\n'.length).indexOf(LINE_FEED);
  // In the middle of one long line of JSON, masking could not tell names from values.
  if ((lastBreak < 0 || firstBreak < 0) && /["{]/.test(body.text)) return body;
  const head = lastBreak < 0 ? room : room.subarray(0, lastBreak + 1);
  const tail = end.subarray(firstBreak + 1);
  const omitted = seenBytes - head.length - tail.length;
  const text = `${decode(head)}\n[… ${omitted} bytes left out …]\n\n${decode(tail)}`;
  return { ...body, text, omitted, truncated: true };
}

function fromBytes(
  { sample, size = sample.size, isStream }: BytesSnapshot,
  type: string,
  maxBytes: number,
): Body {
  const head = joined(sample.head);
  const body = bytesBody(head, type, maxBytes, size);
  const hasTail = isStream && body.kind === 'text' && sample.size > maxBytes;
  return hasTail ? withTail(body, head, tailOf(sample), sample.size, maxBytes) : body;
}

function fromText(
  { text, tail, size, isAscii, reserialized }: TextSnapshot,
  type: string,
  maxBytes: number,
): Body {
  const fits = isAscii && text.length <= maxBytes;
  const body = (fits ? { kind: 'text', text, size: text.length } : textBody(text, maxBytes)) as TextBody;
  body.size = size ?? body.size;
  if (tail !== undefined) body.truncated = true;
  if (reserialized) body.reserialized = true;
  if (!body.truncated || !isMessageStream(type)) return body;
  return withTail(
    body,
    encode(text),
    encode(tail ?? text).subarray(-tailLength(maxBytes)),
    body.size,
    maxBytes,
  );
}

function fromForm({ entries }: Extract<BodySnapshot, { kind: 'form' }>, maxBytes: number): Body {
  const fields: FormField[] = [];
  let size = 0;
  let room = maxBytes;
  let isCut = false;
  for (const [name, value] of entries) {
    const hasRoom = room > 0;
    if (isBlob(value)) {
      if (hasRoom) fields.push([name, { fileName: value.name, type: value.type, size: value.size }]);
      size += value.size;
      room -= name.length + value.name.length;
    } else {
      const field = fromText(value, '', Math.max(room, 0)) as TextBody;
      if (hasRoom) fields.push([name, field.text]);
      isCut ||= !!field.truncated;
      size += field.size;
      room -= name.length + field.size;
    }
    isCut ||= !hasRoom;
  }
  return { kind: 'form', fields, size, ...(isCut && { truncated: true }) };
}

/** `type` is the body's content type. */
export function describeBody(snapshot: BodySnapshot, type: string, maxBytes: number): Body {
  if (snapshot.kind === 'missing') return snapshot;
  if (snapshot.kind === 'form') return fromForm(snapshot, maxBytes);
  const body =
    snapshot.kind === 'text' ? fromText(snapshot, type, maxBytes) : fromBytes(snapshot, type, maxBytes);
  return snapshot.truncated && body.kind !== 'missing' ? { ...body, truncated: true } : body;
}
