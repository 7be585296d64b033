/** The function from under Zone.js, where that is loaded: a timer or a listener in Angular's zone makes it render again. */
export function unzoned<Owner, Name extends keyof Owner & string>(owner: Owner, name: Name): Owner[Name] {
  return owner[`__zone_symbol__${name}` as Name] ?? owner[name];
}

/** Adds or removes a listener in the capture phase, so that the page cannot stop the event first. */
export function setListener(
  change: 'add' | 'remove',
  target: EventTarget,
  type: string,
  listener: (event: Event) => unknown,
): void {
  // A subclass's own method is the page's code. A global object may have none, as on Node.
  const owner = target === globalThis ? target : EventTarget.prototype;
  unzoned(owner, `${change}EventListener`)?.call(target, type, listener, true);
}
