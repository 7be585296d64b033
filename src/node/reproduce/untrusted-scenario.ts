import { Script } from 'node:vm';
import type { Body, Header } from '../../core/log/event.js';
import { decoded } from '../../core/log/text.js';
import type { Scenario, ScenarioRequest } from '../../core/replay/scenario.js';
import {
  hasScript,
  isScriptFile,
  readableText,
  receivedTexts,
  stringsIn,
  withoutScript,
} from '../../core/replay/script-content.js';

export interface SafeRequest extends ScenarioRequest {
  /** What was done about script in the response. A `withheld` response must not be given to the page. */
  script?: 'disabled' | 'withheld';
  /** The recorded request with its script, only for comparing with your server's response. */
  original?: ScenarioRequest;
}

export interface SafeScenario extends Scenario {
  requests: SafeRequest[];
  /** The storage keys in whose values script was disabled. */
  disabledKeys: string[];
  /** The strings that would do something if the page evaluated them. */
  untrustedCode: string[];
}

/** Code can do nothing without a call, a tagged template or an assignment. */
const HAS_EFFECT = /[(`=]/;
const MIN_CODE_LENGTH = 6;

function isCode(text: string): boolean {
  if (text.length < MIN_CODE_LENGTH || !HAS_EFFECT.test(text)) return false;
  // A URL parses as a label and a comment.
  if (/^\w+:\/\/.*$/.test(text)) return false;
  if (/^\s*(import|export)\b/m.test(text)) return true;
  // The text is only compiled here, and never run.
  return [`(async () => {${text}\n})`, `(${text}\n)`, text].some((source) => {
    try {
      return !!new Script(source);
    } catch {
      return false;
    }
  });
}

/** Undefined if the body has script that cannot be disabled. */
function safeBody(body: Body): Body | undefined {
  if (body.kind !== 'text') return hasScript(readableText(body)) ? undefined : body;
  const text = withoutScript(body.text);
  return text === undefined ? undefined : { ...body, text };
}

function safeRequest(request: ScenarioRequest): SafeRequest {
  const { responseBody: body, responseHeaders = [], frames } = request;
  const isFile = isScriptFile(request);
  if (!isFile && !receivedTexts(request).some(hasScript)) return request;
  const responseBody = body && !isFile ? safeBody(body) : undefined;
  return {
    ...request,
    original: request,
    script: body && !responseBody ? 'withheld' : 'disabled',
    responseBody,
    responseHeaders: responseHeaders.filter(([, value]: Header) => !hasScript(value)),
    frames: frames?.map((frame) => ({ ...frame, body: frame.body && safeBody(frame.body) })),
  };
}

/** Whether a page that shows its own URL, or follows a link in it, would run script. */
export const isUnsafePath = (path: string): boolean =>
  [path, decoded(path), decoded(decoded(path)), unescape(path.replace(/\+/g, ' '))].some(hasScript);

/** The scenario with the script in its responses and its storage disabled, unless it is trusted. */
export function safeScenario(scenario: Scenario, isTrusted: boolean): SafeScenario {
  if (isTrusted) return { ...scenario, disabledKeys: [], untrustedCode: [] };
  const { local = {}, session = {} } = scenario.storage ?? {};
  const stored = [local, session].flatMap((area) => Object.entries(area));
  const safeArea = (area: Record<string, string>) =>
    Object.fromEntries(Object.entries(area).map(([key, value]) => [key, withoutScript(value) ?? '']));
  const texts = [
    // A script file never reaches the page, and your server's copy of it must be free to run.
    ...scenario.requests
      .filter((request) => !isScriptFile(request))
      .flatMap(({ responseBody, frames = [] }) => [responseBody, ...frames.map(({ body }) => body)])
      .map(readableText),
    ...stored.map(([, value]) => value),
  ];
  return {
    ...scenario,
    requests: scenario.requests.map(safeRequest),
    storage: scenario.storage && { local: safeArea(local), session: safeArea(session) },
    disabledKeys: stored.filter(([, value]) => hasScript(value)).map(([key]) => key),
    untrustedCode: [...new Set(texts.flatMap((text) => stringsIn(text)))].filter(isCode),
  };
}
