// The late file behind `glowbug.feedback()`. It is given no events, so it can show nothing of the record.
import type { FeedbackWording } from '../../src/core/config/feedback-wording.js';
import { fenceEvents } from '../app/event-fence.js';
import { addStyles } from '../platform/style-sheet.js';
import { FEEDBACK_CSS } from './styles.js';
import { wordingOf } from './wording.js';

export interface FeedbackParts {
  report(note: string): Promise<string>;
  whyWaiting(reportId: string): string | undefined;
  checkUser(): { userHash?: string };
  wording?: Partial<FeedbackWording>;
  hasScreen?: boolean;
}

/** A report's note is cut here. */
const MAX_NOTE_LENGTH = 4000;

let opened: Promise<string | undefined> | undefined;

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function buildForm(words: FeedbackWording) {
  const text = element('textarea', {
    rows: '5',
    required: '',
    maxlength: `${MAX_NOTE_LENGTH}`,
    'aria-describedby': 'notice',
    dir: 'auto',
  });
  const fields = element(
    'div',
    {},
    element('label', {}, words.label, text),
    element('p', { id: 'notice' }, words.notice),
  );
  const status = element('p', { role: 'status' });
  const cancel = element('button', { type: 'button' }, words.cancel);
  const send = element('button', { type: 'submit' }, words.send);
  const form = element('form', {}, fields, status, element('div', { class: 'buttons' }, cancel, send));
  const title = element('h2', { id: 'title' }, words.title);
  const dialog = element('dialog', { role: 'dialog', 'aria-labelledby': 'title' }, title, form);
  return { text, fields, status, cancel, send, form, dialog };
}

function showForm(
  { report, whyWaiting, checkUser }: FeedbackParts,
  words: FeedbackWording,
): Promise<string | undefined> {
  const { text, fields, status, cancel, send, form, dialog } = buildForm(words);
  // Under this name, what the visitor does in the form is recorded neither as steps nor as part of the screen.
  const host = document.createElement('glowbug-overlay');
  const root = host.attachShadow({ mode: 'open' });
  addStyles(root, FEEDBACK_CSS);
  root.append(dialog);
  const opener = document.activeElement as HTMLElement | null;
  document.documentElement.append(host);
  const removeFence = fenceEvents(host);
  const author = checkUser().userHash;
  let sending: Promise<string | undefined> | undefined;

  async function submit(): Promise<string | undefined> {
    status.textContent = words.sending;
    try {
      const id = await report(text.value);
      status.replaceChildren(`${whyWaiting(id) ? words.waiting : words.sent} `, element('strong', {}, id));
      cancel.textContent = words.close;
      cancel.focus();
      fields.remove();
      send.remove();
      return id;
    } catch {
      status.textContent = words.failed;
      sending = undefined;
    }
  }
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    // Someone else has signed in, perhaps in another tab, and one person's words must not go into their report.
    const user = checkUser().userHash;
    if (author && user && user !== author) cancel.click();
    else sending ??= submit();
  });

  // Safari before 15.4 and Firefox before 98 have no modal dialogs.
  if (typeof dialog.showModal === 'function') dialog.showModal();
  else dialog.setAttribute('open', '');
  text.focus();

  return new Promise((resolve) => {
    function close(): void {
      removeFence();
      host.remove();
      opener?.focus();
      opened = undefined;
      resolve(sending);
    }
    cancel.addEventListener('click', close);
    dialog.addEventListener('close', close);
  });
}

/** Resolves when the form closes, to the report's id if one was made. A second call joins the form that is open. */
export function openFeedbackForm(parts: FeedbackParts): Promise<string | undefined> {
  opened ??= showForm(parts, wordingOf(parts.wording, parts.hasScreen));
  return opened;
}
