import { ignore } from '../../../../core/log/ignore.js';
import { platformPrototype } from '../../../platform/class-of.js';
import { missing, snapshotBody, type BodySnapshot } from '../body-snapshot.js';

/** A larger form is described by its first bytes, as parsing it would hold all its files in memory. */
const MAX_PARSED_FORM_BYTES = 16 * 1024 * 1024;

/** Returns nothing if its body is a stream, which a second reader would pull ahead of the network. */
function readableCopy(request: Request): Request | undefined {
  // MooTools has its own class under the global's name.
  const NativeRequest = platformPrototype(request).constructor as typeof Request;
  const copy = request.clone();
  try {
    // The only way to ask: a stream is the one body that this mode, or in WebKit `keepalive`, refuses.
    // Even a look at `request.body` would do harm: in WebKit it turns a form into a stream, which it cannot send.
    return new NativeRequest(copy, { method: 'POST', mode: 'no-cors', keepalive: true, signal: null });
  } catch {
    // Nobody waits for our copy.
    copy.body?.cancel().catch(ignore);
  }
}

async function asForm(blob: Blob, type: string): Promise<FormData | undefined> {
  if (!type.startsWith('multipart/form-data') || blob.size > MAX_PARSED_FORM_BYTES) return;
  return new Response(blob, { headers: { 'content-type': type } }).formData().catch(() => undefined);
}

/** Reads a copy of a Request's body. The copy is taken before this returns. */
export async function bodyOfRequest(request: Request, maxBytes: number): Promise<BodySnapshot | undefined> {
  try {
    const type = request.headers.get('content-type') ?? '';
    const blob = await readableCopy(request)?.blob();
    if (!blob) return missing('stream');
    return blob.size ? await snapshotBody((await asForm(blob, type)) ?? blob, maxBytes) : undefined;
  } catch {
    return missing('unreadable');
  }
}
