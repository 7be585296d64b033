import { useEffect, useState } from 'preact/hooks';

const REFRESH_MS = 5000;

interface Loaded<Value> {
  value?: Value;
  error?: string;
}

export function address(path: string, query: Record<string, string | undefined>): string {
  const given = Object.entries(query).filter((pair): pair is [string, string] => pair[1] !== undefined);
  // From the origin, as fetch refuses an address with the user name and password that the page's own may have.
  return `${new URL(path, location.origin + location.pathname)}?${new URLSearchParams(given)}`;
}

/** The JSON at `url`. With `live`, it is fetched again every few seconds while the page shows. */
export function useJson<Value>(url: string, live = false): Loaded<Value> {
  const [loaded, setLoaded] = useState<Loaded<Value>>({});
  useEffect(() => {
    const leaving = new AbortController();
    async function load(): Promise<void> {
      try {
        const response = await fetch(url, { signal: leaving.signal });
        setLoaded(
          response.ok ? { value: (await response.json()) as Value } : { error: await response.text() },
        );
      } catch {
        const error = 'The collector does not answer. Is it still running?';
        if (!leaving.signal.aborted) setLoaded(({ value }) => ({ value, error }));
      }
    }
    void load();
    const timer = live ? setInterval(() => document.hidden || load(), REFRESH_MS) : undefined;
    return () => {
      leaving.abort();
      clearInterval(timer);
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
