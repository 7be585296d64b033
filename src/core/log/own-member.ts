/** A member that is not inherited: a name from outside may be `constructor`, and pages add to `Object.prototype`. */
export function ownMember<Value>(record: Record<string, Value>, name: string): Value | undefined {
  return Object.prototype.hasOwnProperty.call(record, name) ? record[name] : undefined;
}
