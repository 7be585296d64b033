import { bytesBody, textBody } from '../../../core/log/body.js';
import type { Body, FormField, MissingReason } from '../../../core/log/event.js';
import { classOf } from '../../platform/class-of.js';
import { isObject, textOf } from '../arguments.js';

export const missing = (reason: MissingReason, size?: number): Body =>
  size ? { kind: 'missing', reason, size } : { kind: 'missing', reason };

/** Tells a body from the promise of one. */
export const isKnown = (body: Body | Promise<Body | undefined>): body is Body => 'kind' in body;

const isBlob = (value: unknown): value is Blob => /^(Blob|File)$/.test(classOf(value));

/** The content type that the browser sends with this body when the caller names none. */
export function impliedType(value: unknown): string {
  if (typeof value === 'string') return 'text/plain;charset=UTF-8';
  if (classOf(value) === 'URLSearchParams') return 'application/x-www-form-urlencoded;charset=UTF-8';
  return isBlob(value) ? value.type : '';
}

/** A body that the browser gave only in parsed form. */
export function reserialized(text: string, maxBytes: number): Body {
  const body = textBody(text, maxBytes);
  return body.kind === 'text' ? { ...body, reserialized: true } : body;
}

/** A body whose end was not seen. */
export const cutShort = (body: Body): Body => (body.kind === 'missing' ? body : { ...body, truncated: true });

function formField(name: string, value: FormDataEntryValue, maxBytes: number) {
  if (typeof value !== 'string') {
    const field: FormField = [name, { fileName: value.name, type: value.type, size: value.size }];
    return { field, size: value.size, keptSize: value.name.length, isCut: false };
  }
  const { text, size, truncated = false } = textBody(value, maxBytes) as Extract<Body, { kind: 'text' }>;
  const field: FormField = [name, text];
  return { field, size, keptSize: size, isCut: truncated };
}

function formBody(form: FormData, maxBytes: number): Body {
  const body = { kind: 'form' as const, fields: [] as FormField[], size: 0 };
  let room = maxBytes;
  let isCut = false;
  for (const [name, value] of form) {
    const described = formField(name, value, Math.max(room, 0));
    if (room > 0) body.fields.push(described.field);
    isCut ||= room <= 0 || described.isCut;
    body.size += described.size;
    room -= name.length + described.keptSize;
  }
  return isCut ? cutShort(body) : body;
}

async function blobBody(blob: Blob, contentType: string, maxBytes: number): Promise<Body> {
  try {
    return bytesBody(
      new Uint8Array(await blob.slice(0, maxBytes).arrayBuffer()),
      contentType,
      maxBytes,
      blob.size,
    );
  } catch {
    return missing('unreadable', blob.size);
  }
}

/** Describes anything that can be sent or received, as it is now. Only a Blob has to be waited for. */
export function describeBody(value: unknown, contentType: string, maxBytes: number): Body | Promise<Body> {
  if (!isObject(value)) return textBody(String(value), maxBytes);
  if (ArrayBuffer.isView(value)) {
    return bytesBody(new Uint8Array(value.buffer, value.byteOffset, value.byteLength), contentType, maxBytes);
  }
  if (isBlob(value)) return blobBody(value, contentType, maxBytes);
  const type = classOf(value);
  if (type === 'ArrayBuffer') return bytesBody(new Uint8Array(value as ArrayBuffer), contentType, maxBytes);
  if (type === 'FormData') return formBody(value as FormData, maxBytes);
  if (type === 'ReadableStream') return missing('stream');
  if (type.endsWith('Document'))
    return reserialized(new XMLSerializer().serializeToString(value as Node), maxBytes);
  // The browser refuses an object that has no way to become text.
  return textBody('toString' in value ? textOf(value) : type, maxBytes);
}
