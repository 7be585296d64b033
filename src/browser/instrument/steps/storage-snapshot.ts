/** The keys of one storage area, with the value of each that was asked for. Nothing is masked yet. */
export type AreaSnapshot = [key: string, value: string | null][];

export interface StorageSnapshot {
  local: AreaSnapshot;
  session: AreaSnapshot;
}

export function snapshotStorage(wanted: string[] = []): StorageSnapshot {
  function read(name: 'localStorage' | 'sessionStorage'): AreaSnapshot {
    try {
      const area = globalThis[name];
      return Object.keys(area).map((key) => [key, wanted.includes(key) ? area.getItem(key) : null]);
    } catch {
      // Storage is forbidden here, or this is a worker, so the page has nothing in it.
      return [];
    }
  }
  return { local: read('localStorage'), session: read('sessionStorage') };
}
