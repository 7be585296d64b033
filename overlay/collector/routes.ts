import { useEffect, useState } from 'preact/hooks';

/** The part after `#` starts with nothing, `failures`, `reports`, `report=ID`, `cause=ID` or `search=TEXT`. */
export type RouteName = '' | 'failures' | 'reports' | 'report' | 'cause' | 'search';

export interface Route {
  name: string;
  value: string;
  /** The pairs that follow: a list's filters and order. */
  query: Record<string, string>;
}

export function linkTo(name: RouteName, value?: string, query: Record<string, string> = {}): string {
  const first = value === undefined ? name : new URLSearchParams({ [name]: value }).toString();
  const rest = new URLSearchParams(Object.entries(query).filter(([, given]) => given)).toString();
  return `#${first}${rest && `&${rest}`}`;
}

export function useRoute(): Route {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = () => setHash(location.hash);
    follow();
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  const [[name, value] = ['', ''], ...rest] = [...new URLSearchParams(hash.slice(1))];
  return { name, value, query: Object.fromEntries(rest) };
}
