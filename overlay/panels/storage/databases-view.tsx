import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { Disclosure } from '../../widgets/disclosure.js';
import { SearchBox } from '../../widgets/fields.js';
import { Paged } from '../../widgets/paged.js';
import { countOf } from '../../platform/units.js';
import { brief, isExpandable, preview } from '../../widgets/value-members.js';
import { ValueTree } from '../../widgets/value-tree.js';
import { databaseNames, readOutline, readStore } from './databases.js';

interface ReadProps<Result> {
  /** Called once. */
  read(): Promise<Result>;
  children(result: Result): ComponentChildren;
}

function Read<Result>({ read, children }: ReadProps<Result>) {
  const [outcome, setOutcome] = useState<{ result: Result } | { error: Error }>();
  useLayoutEffect(() => {
    read().then(
      (result) => setOutcome({ result }),
      (error: Error) => setOutcome({ error }),
    );
  }, []);
  if (!outcome) return <p class="dim">Reading…</p>;
  if ('error' in outcome) return <p class="error">Cannot read it: {outcome.error.message}</p>;
  return <>{children(outcome.result)}</>;
}

function Records({ database, store }: { database: string; store: string }) {
  return (
    <Read read={() => readStore(database, store)}>
      {({ count, records }) => (
        <>
          {records.map(({ key, value }) => (
            <ValueTree name={isExpandable(key) ? preview(key) : brief(key)} value={value} />
          ))}
          <p class="leaf dim">
            {count > records.length && `The first ${records.length} of `}
            {countOf(count, 'record')}
          </p>
        </>
      )}
    </Read>
  );
}

function Stores({ database }: { database: string }) {
  return (
    <Read read={() => readOutline(database)}>
      {({ version, stores }) => (
        <>
          <p class="leaf dim">
            Version {version}, {countOf(stores.length, 'store')}
          </p>
          <Paged items={stores}>
            {(shown) =>
              shown.map((store) => (
                <Disclosure key={store} summary={store}>
                  {() => <Records database={database} store={store} />}
                </Disclosure>
              ))
            }
          </Paged>
        </>
      )}
    </Read>
  );
}

function NamedDatabase() {
  const [name, setName] = useState('');
  return (
    <>
      <p class="hint">This browser cannot list databases. Give the name of one.</p>
      <SearchBox label="Database name" value={name} onChange={setName} />
      {name && <Stores key={name} database={name} />}
    </>
  );
}

function DatabaseList({ names }: { names: string[] }) {
  if (!names.length) return <p class="hint">There are no databases.</p>;
  return (
    <Paged items={names}>
      {(shown) =>
        shown.map((name) => (
          <Disclosure key={name} summary={<b>{name}</b>}>
            {() => <Stores database={name} />}
          </Disclosure>
        ))
      }
    </Paged>
  );
}

export function DatabasesView() {
  return (
    <>
      <div class="scroll data" tabIndex={0}>
        <Read read={databaseNames}>
          {(names) => (names ? <DatabaseList names={names} /> : <NamedDatabase />)}
        </Read>
      </div>
      <p class="note foot">Read-only. A store is read each time that you expand it.</p>
    </>
  );
}
