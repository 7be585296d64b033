import { useEffect, useState } from 'preact/hooks';

const REFRESH_MS = 5000;
const NO_RESPONSE = 'The collector does not respond. Is it still running?';
const changes = new EventTarget();

interface Loaded<Value> {
  value?: Value;
  error?: string;
}

export function address(path: string, query: Record<string, string | undefined>): string {
  const given = Object.entries(query).filter((pair): pair is [string, string] => pair[1] !== undefined);
  // From the origin, as fetch refuses an address with the user name and password that the page's own may have.
  return `${new URL(path, location.origin + location.pathname).href}?${new URLSearchParams(given).toString()}`;
}

/** Resolves to the response's JSON, or rejects with a message to show. Live data is then fetched again. */
export async function change(
  method: 'PATCH' | 'DELETE',
  path: string,
  query: Record<string, string>,
): Promise<unknown> {
  // Under the page's own policy, a browser may send `Origin: null`.
  const response = await fetch(address(path, query), { method, referrerPolicy: 'same-origin' }).catch(
    () => undefined,
  );
  if (!response?.ok) throw new Error(response ? await response.text() : NO_RESPONSE);
  changes.dispatchEvent(new Event('change'));
  return response.json();
}

/** The JSON at `url`, if there is one. With `live`, it is fetched again every few seconds while the page shows. */
export function useJson<Value>(url: string | undefined, live = false): Loaded<Value> {
  const [loaded, setLoaded] = useState<Loaded<Value>>({});
  useEffect(() => {
    if (!url) return;
    const leaving = new AbortController();
    async function load(): Promise<void> {
      try {
        const response = await fetch(url!, { signal: leaving.signal });
        setLoaded(
          response.ok ? { value: (await response.json()) as Value } : { error: await response.text() },
        );
      } catch {
        if (!leaving.signal.aborted) setLoaded(({ value }) => ({ value, error: NO_RESPONSE }));
      }
    }
    void load();
    const refresh = () => {
      if (live && !document.hidden) void load();
    };
    const timer = setInterval(refresh, REFRESH_MS);
    changes.addEventListener('change', refresh);
    return () => {
      leaving.abort();
      clearInterval(timer);
      changes.removeEventListener('change', refresh);
    };
  }, [url, live]);
  return loaded;
}

export function Status({ loaded: { value, error } }: { loaded: Loaded<unknown> }) {
  if (error)
    return (
      <p class="notice error" role="alert">
        {error}
      </p>
    );
  return value ? null : (
    <p class="notice" role="status">
      Loading…
    </p>
  );
}
