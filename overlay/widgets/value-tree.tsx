import { useLayoutEffect, useState } from 'preact/hooks';
import { ExactNumber } from '../../src/core/json/exact-json.js';
import { Disclosure } from './disclosure.js';
import { Paged } from './paged.js';
import { brief, isExpandable, isPromise, membersOf, preview } from './value-members.js';

const MAX_STRING_LENGTH = 10_000;

interface ValueTreeProps {
  name?: string;
  value: unknown;
  /** About how many lines to open at first. They are shared out among the members, level by level. */
  lines?: number;
}

export function Members({ value, lines = 0 }: { value: object; lines?: number }) {
  const members = membersOf(value);
  const branches = members.filter(([, member]) => isExpandable(member)).length;
  const share = (lines - members.length) / branches;
  return (
    <Paged items={members}>
      {(shown) => shown.map(([name, member]) => <ValueTree name={name} value={member} lines={share} />)}
    </Paged>
  );
}

/** Asking for a promise's result marks its rejection as handled, so this is drawn only once it is expanded. */
function PromiseState({ promise }: { promise: Promise<unknown> }) {
  const [settled, setSettled] = useState<{ name: string; value: unknown }>();
  useLayoutEffect(() => {
    promise.then(
      (value) => setSettled({ name: 'fulfilled', value }),
      (value: unknown) => setSettled({ name: 'rejected', value }),
    );
  }, [promise]);
  return settled ? <ValueTree {...settled} /> : <div class="leaf dim">pending</div>;
}

/** Any value, recorded or live, as an expandable tree. */
export function ValueTree({ name, value, lines = 0 }: ValueTreeProps) {
  const label = name !== undefined && <span class="key">{name}: </span>;
  if (!isExpandable(value)) {
    return (
      <div class="leaf">
        {label}
        <span class={value instanceof ExactNumber ? 'number' : typeof value}>
          {brief(value, MAX_STRING_LENGTH)}
        </span>
      </div>
    );
  }
  const summary = (
    <>
      {label}
      <span class="dim">{preview(value)}</span>
    </>
  );
  const size = lines >= 1 ? membersOf(value, lines + 1).length : 0;
  return (
    <Disclosure name={name ?? ''} summary={summary} startsOpen={size > 0 && size <= lines}>
      {() => (isPromise(value) ? <PromiseState promise={value} /> : <Members value={value} lines={lines} />)}
    </Disclosure>
  );
}
