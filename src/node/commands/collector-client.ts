// Reads from a running collector over HTTP, so that a command needs no access to the collector's disk.
import { asObject, asText } from '../../core/json/untrusted-json.js';
import type { Report } from '../../core/log/report.js';
import { cutText } from '../../core/log/text.js';
import { parseJson } from '../../core/replay/parsed-request.js';
import { reportIn } from './report-file.js';

const TIMEOUT_MS = 60_000;
const MAX_RESPONSE_MIB = 64;
const MAX_QUOTED_LENGTH = 300;

export const isAddress = (name: string): boolean => /^https?:\/\//i.test(name);

/** The collector's root URL, with its last slash. A proxy may serve the collector under a path. */
export function collectorRoot(address: string): string {
  if (!isAddress(address) || !URL.canParse(address))
    throw new Error(`"${address}" is not a collector's address, such as http://localhost:4600.`);
  const { origin, pathname } = new URL(address);
  return origin + pathname.replace(/\/?$/, '/');
}

async function readBody(response: Response, root: string): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > MAX_RESPONSE_MIB * 2 ** 20)
      throw new Error(`${root} sent more than the limit of ${MAX_RESPONSE_MIB} MiB.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

/** Gets JSON from one of the collector's routes, with the token from GLOWBUG_TOKEN. */
export async function getJson(root: string, route: string, query: Record<string, string>): Promise<unknown> {
  const token = process.env.GLOWBUG_TOKEN;
  // Basic authentication can carry any character, which a bearer token cannot.
  const credentials = token && {
    authorization: `Basic ${Buffer.from(`glowbug:${token}`).toString('base64')}`,
  };
  const response = await fetch(`${root}${route}?${new URLSearchParams(query).toString()}`, {
    headers: { ...credentials },
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((cause: Error) => {
    const { code, message } = (cause.cause ?? cause) as NodeJS.ErrnoException;
    throw new Error(`Cannot reach the collector at ${root}: ${typeof code === 'string' ? code : message}.`, {
      cause,
    });
  });
  if (response.status === 401)
    throw new Error(
      token
        ? `The collector at ${root} rejected the token in GLOWBUG_TOKEN.`
        : `The collector at ${root} needs its token. Set GLOWBUG_TOKEN to it.`,
    );
  const location = response.headers.get('location');
  if (location) throw new Error(`${root} redirects to ${location}. Give the collector's own address.`);
  const text = await readBody(response, root);
  const content = parseJson(text);
  if (response.ok && content !== undefined) return content;
  const reason = response.ok
    ? 'something other than JSON. Is it a collector?'
    : `${response.status}: ${asText(asObject(content).error) ?? text}`;
  throw new Error(`${root} responded with ${cutText(reason.trim(), MAX_QUOTED_LENGTH)}`);
}

/** The report that a failure's or a report's page shows. For a failure, also the id of its event in that report. */
export async function fetchReport(address: string): Promise<{ report: Report; eventId?: string }> {
  const root = collectorRoot(address);
  const page = new URLSearchParams(new URL(address).hash.slice(1));
  const failure = page.get('cause') ?? page.get('failure');
  const occurrence = asObject(failure && (await getJson(root, 'api/occurrence', { cause: failure })));
  const id = asText(asObject(occurrence.report).id) ?? page.get('report');
  if (!id)
    throw new Error(
      `${root} is not the page of a failure or a report. Copy the whole address, and put it in quotes. "glowbug failures ${root}" lists the failures.`,
    );
  const report = reportIn(await getJson(root, 'download/report', { id }));
  return { report, eventId: asText(asObject(occurrence.event).id) };
}
