/** Modifiers, then a physical key by its `KeyboardEvent.code`; a letter, a digit or a backquote may stand for its key. */
export const SHORTCUT = /^((Ctrl|Alt|Shift|Meta)\+)*([A-Z]\w*|[a-z\d`])$/;

export function matchesShortcut(shortcut: string, event: KeyboardEvent): boolean {
  const modifiers = shortcut.split('+');
  const key = modifiers.pop()!.replace('`', 'Backquote').toLowerCase();
  return (
    [key, `key${key}`, `digit${key}`].includes(event.code?.toLowerCase()) &&
    ['Ctrl', 'Alt', 'Shift', 'Meta'].every(
      (name) => modifiers.includes(name) === event[`${name.toLowerCase()}Key` as 'altKey'],
    )
  );
}
