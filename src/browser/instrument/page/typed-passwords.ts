import type { EffectScope } from '../../platform/effect-scope.js';

const MAX_PASSWORDS = 8;
/** A shorter one would match too much that is not a password. */
const MIN_LENGTH = 4;
const MAX_LENGTH = 256;

/**
 * Returns a function that gives what was last typed into password fields, so that masking knows it under any name.
 * It stays in this page's memory, also after `stop()`, whose last report has to be masked too. The function gives the same array until there is a change.
 */
export function watchTypedPasswords(scope: EffectScope): () => string[] {
  /** For each field that has been a password field, what is being typed there and is not yet committed. */
  const drafts = new WeakMap<object, string>();
  let committed: string[] = [];
  let passwords: string[] = [];

  function note(event: Event): void {
    // The event's own target is the host of a shadow root.
    const field = event.composedPath()[0] as Partial<HTMLInputElement> | undefined;
    if (!field) return;
    // A "show password" button changes the field's type, or replaces it with a text field that has its value.
    const wasPassword = drafts.has(field) || (field.type === 'text' && passwords.includes(field.value!));
    if (!(field.type === 'password' || wasPassword || /password/.test(field.autocomplete ?? ''))) return;
    const value = String(field.value);
    const earlier = drafts.get(field) ?? '';
    // A change that is not at the end may start a second attempt, while the first is still on its way.
    const isSameAttempt = value.length >= MIN_LENGTH && Math.abs(value.length - earlier.length) <= 1;
    const isOutdated = (one: string) =>
      one === value || (isSameAttempt && one === earlier && !committed.includes(one));
    drafts.set(field, value);
    if (value.length < MIN_LENGTH || value.length > MAX_LENGTH) return;
    passwords = [...passwords.filter((one) => !isOutdated(one)), value].slice(-MAX_PASSWORDS);
    if (event.type === 'change') committed = [...committed, value].slice(-MAX_PASSWORDS);
  }

  // Focus shows a field while it is still a password field, even if it is switched to text before any typing.
  for (const type of ['focusin', 'input', 'change']) scope.listen(type, note);
  return () => passwords;
}
