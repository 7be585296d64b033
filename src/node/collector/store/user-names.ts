// Finds the emails and user names in recorded text.
import type { Body } from '../../../core/log/event.js';
import { decoded, toText } from '../../../core/log/text.js';

const MAX_LOCAL_PART_LENGTH = 64;
/** Forms and URLs escape the `@`. */
const AT_DOMAIN = /(?:@|%40)([a-z\d-]+(?:\.[a-z\d-]+)+)/gi;
const LOGIN_FIELD = /(?:^|[&"])(?:user_?(?:name)?|login)(?:=|"\s*:\s*")([^&"]+)/gi;

export function emailsIn(json: string): string[] {
  return [...json.matchAll(AT_DOMAIN)].flatMap(({ index, 1: domain }) => {
    const before = json.slice(Math.max(0, index - MAX_LOCAL_PART_LENGTH), index).replace(/\\[nrt]/g, ' ');
    const local = /[\p{L}\d.+_'-]*$/u.exec(decoded(/[\p{L}\d.+_'%-]*$/u.exec(before)![0]))![0];
    // An apostrophe may be a quote around the address, and a plus a space before it.
    return [local, local.replace(/^'/, ''), local.replace(/.*\+/, '')].map((name) => `${name}@${domain}`);
  });
}

export function loginsIn(body: Body | undefined): string[] {
  const fields = body?.kind === 'form' ? body.fields.map(([name, value]) => `${name}=${toText(value)}`) : [];
  const text = body?.kind === 'text' ? body.text : fields.join('&');
  return [...text.matchAll(LOGIN_FIELD)].map(([, value]) => decoded(value!));
}
