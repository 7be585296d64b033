import type { Report } from '../../log/report.js';
import { cutText } from '../../log/text.js';
import type { Step } from '../../replay/steps.js';
import { plainText } from '../../log/plain-text.js';
import { planOf } from '../../replay/scenario.js';
import { contextOptions } from './context-options.js';

const MAX_TITLE_LENGTH = 150;
const LINE_LENGTH = 110;
const BASE_TIMEOUT_MS = 90_000;
const STEP_TIMEOUT_MS = 10_000;

function quoted(text: string): string {
  const inner = JSON.stringify(text).slice(1, -1);
  return `'${plainText(inner.replace(/\\.|'/g, (mark) => (mark === '\\"' ? '"' : mark === "'" ? "\\'" : mark)))}'`;
}

/** A value as source code. Everything from a report enters a test through this function, and never as a comment. */
function literal(value: unknown, indent?: string): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'undefined';
  const inner = indent === undefined ? undefined : `${indent}  `;
  const nameOf = (key: string) => (/^[a-z]\w*$/i.test(key) ? key : `[${quoted(key)}]`);
  const members = Array.isArray(value)
    ? value.map((item) => literal(item, inner))
    : Object.entries(value).flatMap(([key, member]) =>
        member === undefined ? [] : `${nameOf(key)}: ${literal(member, inner)}`,
      );
  const [open, close, space] = Array.isArray(value) ? ['[', ']', ''] : ['{', '}', members.length ? ' ' : ''];
  const line = `${open}${space}${members.join(', ')}${space}${close}`;
  if (inner === undefined || (inner.length + line.length < LINE_LENGTH && !line.includes('\n'))) return line;
  return `${open}\n${members.map((member) => `${inner}${member},\n`).join('')}${indent}${close}`;
}

function argumentsOf(step: Step): unknown[] {
  const { at } = step;
  if ('path' in step) return [step.path, { at }];
  switch (step.action) {
    case 'click':
    case 'dblclick':
      return [step.target, { at, ...step.pointer }];
    case 'drag':
      return [step.target, step.by, { at, ...step.pointer }];
    case 'fill':
      return [step.target, step.value, { at, kind: step.kind === 'text' ? undefined : step.kind }];
    case 'check':
      return [step.target, step.checked, { at }];
    case 'select':
      return [step.target, step.positions, { at }];
    case 'attach':
      return [step.target, step.files, { at }];
    case 'press':
      return [step.target, step.key, { at }];
    case 'submit':
      return [step.target, { at }];
  }
}

/**
 * A test for @playwright/test that fails while the report's failure still happens. It imports Glowbug late, as
 * Playwright turns the other imports of a CommonJS project into `require`.
 */
export function toPlaywrightTest(report: Report, url?: string): string {
  const { scenario, steps } = planOf(report);
  const { failure } = scenario;
  const title = `report ${report.id}: ${failure ? `no ${cutText(failure.message, MAX_TITLE_LENGTH)}` : 'no error'}`;
  const address = `process.env.GLOWBUG_URL ?? baseURL${url ? ` ?? ${quoted(url)}` : ''}`;
  const isLive = failure?.kind === 'request';
  const calls = steps.map(
    (step) =>
      `  await user.${step.action}(${argumentsOf(step)
        .map((one) => literal(one))
        .join(', ')});`,
  );
  return `// Made by "glowbug export". It fails while the reported failure still happens.
// It needs: npm install --save-dev @playwright/test glowbug
import { expect, test } from '@playwright/test';

// The user's browser. CHROME_PATH picks one that Playwright did not install.
test.use(${literal(contextOptions(report), '')});
if (process.env.CHROME_PATH) test.use({ launchOptions: { executablePath: process.env.CHROME_PATH } });

test(${quoted(title)}, async ({ page, baseURL }) => {
  test.setTimeout(${BASE_TIMEOUT_MS + steps.length * STEP_TIMEOUT_MS});
  const { replay } = await import('glowbug/playwright');
${isLive ? '  // The failure is a failed request, so that one goes to the real server.\n' : ''}\
  const user = await replay(page, recording, { url: ${address}${isLive ? ', live: true' : ''} });

${calls.join('\n')}

  expect(await user.failure()).toBeUndefined();
});

// What the user's page received, and the failure to look for. Times are in milliseconds from \`start\`.
const recording = ${literal(scenario, '')};
`;
}
