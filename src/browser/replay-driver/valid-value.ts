/** Returns the placeholder, or another value if the field's `pattern`, `min`, `max` or `step` rejects it. */
export function validValue(field: Element, placeholder: string): string {
  if (!(field instanceof HTMLInputElement) || !placeholder) return placeholder;
  const probe = field.cloneNode() as HTMLInputElement;
  const shapes = ['1234567890', 'ABC', 'Aa1!', 'AB12'].map((shape) => ''.padEnd(placeholder.length, shape));
  const isValid = (value: string) => {
    probe.value = value;
    return !!probe.value && probe.validity.valid;
  };
  return [placeholder, field.min, field.max, field.placeholder, ...shapes].find(isValid) ?? placeholder;
}
