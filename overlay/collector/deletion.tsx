import { useState } from 'preact/hooks';
import { Action } from './buttons.js';
import { change } from './loading.js';
import { linkTo } from './routes.js';

interface Deleted {
  deleted: number;
  uncounted?: number;
  overwritten?: false;
}

/** Handed from a report's page to the list that replaces it. */
let outcome: string | undefined;

const counted = (count: number, noun: string) => `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

function describe({ deleted, uncounted, overwritten }: Deleted): string {
  return [
    `Deleted ${counted(deleted, 'report')}.`,
    uncounted && `Also took ${counted(uncounted, 'occurrence')} without a report off the counts.`,
    overwritten === false &&
      'The data will be overwritten on disk once the backup or export that is running has finished.',
  ]
    .filter(Boolean)
    .join(' ');
}

async function erase(question: string, path: string, query: Record<string, string>): Promise<void> {
  if (!confirm(`${question} This cannot be undone.`)) return;
  outcome = describe((await change('DELETE', path, query)) as Deleted);
  location.hash = linkTo('reports');
}

export function DeleteButtons({ id, user }: { id: string; user?: string }) {
  return (
    <div class="actions">
      <Action label="Delete report" action={() => erase(`Delete report ${id}?`, 'api/report', { id })} />
      {user && (
        <Action
          label="Delete all of this user"
          action={() => erase(`Delete every report of ${user}?`, 'api/reports', { user })}
        />
      )}
    </div>
  );
}

/** Says once what the last deletion removed. */
export function DeletionNotice() {
  const [text] = useState(outcome);
  outcome = undefined;
  return text ? (
    <p class="done" role="status">
      {text}
    </p>
  ) : null;
}
