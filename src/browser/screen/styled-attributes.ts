// Style sheets select on attributes that may hold personal data. A recording has the sheets already, so a value that is
// made only of their selectors' text shows nothing new, and gets the same styles as the real one.
import type { Attributes } from '../../core/formats/screen/rrweb-events.js';

interface AttributeSelector {
  /** What stands before the `=`, such as `^`. */
  operator: string;
  text: string;
  ignoresCase: boolean;
}

interface Selectors {
  /** The texts of plain `[name="text"]` selectors, of which an icon set has thousands. */
  exact: Set<string>;
  others: AttributeSelector[];
}

export interface StyledAttributes {
  addSheet(css: string): void;
  /** What to record for this attribute of a node. Undefined if it is left out. */
  mask(id: number, name: string, value: string): string | undefined;
  /** The changes to recorded nodes that the sheets added since the last call need. */
  takeChanges(): { id: number; attributes: Attributes }[];
}

const ATTRIBUTE_SELECTOR =
  /\[\s*([\w-]+)\s*(?:([~|^$*]?)=\s*("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[^\s[\]]+)\s*([is]\s*)?)?\]/gi;
const CSS_ESCAPE = /\\(?:([\da-f]{1,6})\s?|(.))/gi;
const MAX_CODE_POINT = 0x10ffff;
const FLAG = /^(true|false|)$/;

const unquote = (text: string) =>
  text
    .replace(/^(["'])(.*)\1$/, '$2')
    .replace(
      CSS_ESCAPE,
      (_, hex: string, character?: string) =>
        character ?? String.fromCodePoint(Math.min(parseInt(hex, 16), MAX_CODE_POINT)),
    );

function matches({ operator, text, ignoresCase }: AttributeSelector, given: string): boolean {
  const [value, wanted] = ignoresCase ? [given.toLowerCase(), text.toLowerCase()] : [given, text];
  if (operator === '^') return value.startsWith(wanted);
  if (operator === '$') return value.endsWith(wanted);
  if (operator === '*') return value.includes(wanted);
  if (operator === '~') return value.split(/\s+/).includes(wanted);
  return value === wanted || (operator === '|' && value.startsWith(`${wanted}-`));
}

/** For `[data-id^="user-"]`, `user-alice` becomes `user- *`. */
function selectedParts({ exact, others }: Selectors, value: string): string {
  if (exact.has(value)) return value;
  const matching = others
    .filter((each) => matches(each, value))
    .sort((a, b) => b.text.length - a.text.length);
  if (matching[0]?.text.length === value.length) return matching[0].text;
  const textsOf = (operators: string) =>
    matching
      .filter(({ operator }) => operators.includes(operator))
      .map(({ operator, text }) => (operator === '|' ? `${text}-` : text));
  return [textsOf('^|')[0], '*', ...textsOf('*~'), textsOf('$')[0]].filter(Boolean).join(' ');
}

/** One of these serves a snapshot and the changes after it. `elementOf` gives a node that may still be shown. */
export function createStyledAttributes(elementOf: (id: number) => Element | null): StyledAttributes {
  const seen = new Set<string>();
  const selectorsByName = new Map<string, Selectors>();
  /** For each attribute's name, what was recorded for each node's id. */
  const recorded = new Map<string, Map<number, string | undefined>>();
  const changedNames = new Set<string>();

  function mask(id: number, name: string, value: string): string | undefined {
    const selectors = selectorsByName.get(name);
    const masked = FLAG.test(value) ? value : selectors && selectedParts(selectors, value);
    recorded.set(name, (recorded.get(name) ?? new Map<number, string | undefined>()).set(id, masked));
    return masked;
  }

  return {
    mask,
    addSheet(css) {
      for (const [whole, givenName, operator = '', quoted, flag = ''] of css.matchAll(ATTRIBUTE_SELECTOR)) {
        if (seen.has(whole)) continue;
        seen.add(whole);
        const name = givenName!.toLowerCase();
        const selectors = selectorsByName.get(name) ?? { exact: new Set(), others: [] };
        selectorsByName.set(name, selectors);
        if (recorded.has(name)) changedNames.add(name);
        if (!quoted) continue;
        const [text, ignoresCase] = [unquote(quoted), /i/i.test(flag)];
        if (operator || ignoresCase) selectors.others.push({ operator, text, ignoresCase });
        else selectors.exact.add(text);
      }
    },
    takeChanges() {
      const changes = [];
      for (const name of changedNames)
        for (const [id, before] of recorded.get(name)!) {
          const value = elementOf(id)?.getAttribute(name);
          const masked = value ? mask(id, name, value) : before;
          if (masked !== before) changes.push({ id, attributes: { [name]: masked } });
        }
      changedNames.clear();
      return changes;
    },
  };
}
