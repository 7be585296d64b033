import { bytesBody, textBody } from '../../log/body.js';
import type { Body, FormField, MissingReason } from '../../log/event.js';
import { classOf } from '../arguments.js';

export const missing = (reason: MissingReason, size?: number): Body => ({
  kind: 'missing',
  reason,
  ...(size && { size }),
});

/** The content type that the browser sends with this body when the caller names none. */
export function impliedType(value: unknown): string | false {
  const type = classOf(value);
  if (type === 'URLSearchParams') return 'application/x-www-form-urlencoded;charset=UTF-8';
  return /Blob|File/.test(type) ? (value as Blob).type : type === 'String' && 'text/plain;charset=UTF-8';
}

function formBody(form: FormData, maxBytes: number): Body {
  const fields: FormField[] = [];
  let size = 0;
  let room = maxBytes;
  let truncated: true | undefined;
  for (const [name, value] of form) {
    const text = typeof value === 'string' && (textBody(value, Math.max(room, 0)) as Body & { kind: 'text' });
    const { name: fileName, type, size: fileSize } = value as File;
    if (room > 0) fields.push([name, text ? text.text : { fileName, type, size: fileSize }]);
    if (room <= 0 || (text && text.truncated)) truncated = true;
    size += text ? text.size : fileSize;
    room -= name.length + (text ? text.size : fileName.length);
  }
  return { kind: 'form', fields, size, ...(truncated && { truncated }) };
}

/** Describes anything that can be sent or received, as it is now. Only a Blob has to be waited for. */
export function describeBody(value: unknown, contentType: string, maxBytes: number): Body | Promise<Body> {
  const type = classOf(value);
  if (ArrayBuffer.isView(value)) {
    return bytesBody(new Uint8Array(value.buffer, value.byteOffset, value.byteLength), contentType, maxBytes);
  }
  if (type === 'ArrayBuffer') return bytesBody(new Uint8Array(value as ArrayBuffer), contentType, maxBytes);
  if (type === 'FormData') return formBody(value as FormData, maxBytes);
  if (type === 'ReadableStream') return missing('stream');
  if (/Document/.test(type))
    return reserialized(new XMLSerializer().serializeToString(value as Node), maxBytes);
  if (!/Blob|File/.test(type)) return textBody(String(Object(value).toString ? value : type), maxBytes);
  const { size } = value as Blob;
  return (value as Blob)
    .slice(0, maxBytes)
    .arrayBuffer()
    .then(
      (start) => bytesBody(new Uint8Array(start), contentType, maxBytes, size),
      () => missing('unreadable', size),
    );
}

/** A body that the browser gave only in parsed form. */
export function reserialized(text: string, maxBytes: number): Body {
  return { ...textBody(text, maxBytes), reserialized: true } as Body;
}
