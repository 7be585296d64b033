/** The function from under Zone.js, where that is loaded: a timer or a listener in Angular's zone makes it render again. */
export function unzoned<Owner, Name extends keyof Owner & string>(owner: Owner, name: Name): Owner[Name] {
  return owner[`__zone_symbol__${name}` as Name] ?? owner[name];
}
