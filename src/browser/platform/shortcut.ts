export const DEFAULT_SHORTCUT = 'Ctrl+Backquote';

export function matchesShortcut(shortcut: string, event: KeyboardEvent): boolean {
  const wanted = shortcut.split('+');
  const key = wanted[wanted.length - 1]?.replace('`', 'Backquote').toLowerCase() ?? '';
  // Autofill sends key events without a code.
  const code = (event.code as string | undefined)?.toLowerCase() ?? '';
  const held = { Ctrl: event.ctrlKey, Alt: event.altKey, Shift: event.shiftKey, Meta: event.metaKey };
  const modifiersMatch = Object.entries(held).every(
    ([name, isHeld]) => wanted.slice(0, -1).includes(name) === isHeld,
  );
  return modifiersMatch && [key, `key${key}`, `digit${key}`].includes(code);
}
