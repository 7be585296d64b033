import { useEffect, useState } from 'preact/hooks';

/** The part after `#`: nothing, `reports`, `report=ID`, `cause=ID` or `search=TEXT`. */
type RouteName = '' | 'reports' | 'report' | 'cause' | 'search';

export function linkTo(name: RouteName, value?: string): string {
  return value === undefined ? `#${name}` : `#${new URLSearchParams({ [name]: value })}`;
}

export function useRoute(): [name: string, value: string] {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = () => setHash(location.hash);
    follow();
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return [...new URLSearchParams(hash.slice(1))][0] ?? ['', ''];
}
