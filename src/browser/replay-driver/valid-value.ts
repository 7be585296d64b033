/** The stand-in, or one as long that the field's `pattern`, `min`, `max` and `step` allow, as the user's did. */
export function validValue(field: Element, standIn: string): string {
  if (!(field instanceof HTMLInputElement) || !standIn) return standIn;
  const probe = field.cloneNode() as HTMLInputElement;
  const shapes = ['1234567890', 'ABC', 'Aa1!', 'AB12'].map((shape) => ''.padEnd(standIn.length, shape));
  const isValid = (value: string) => {
    probe.value = value;
    return !!probe.value && probe.validity.valid;
  };
  return [standIn, field.min, field.max, field.placeholder, ...shapes].find(isValid) ?? standIn;
}
