// What Playwright's own actions cannot do to a control.

export const isInSelect = (element: Element): boolean => !!element.closest('select');

/** Focusing an editor again would move its caret. */
export function focus(element: Element): void {
  const { activeElement } = element.getRootNode() as Document | ShadowRoot;
  if (element === document.body && activeElement !== element) (activeElement as HTMLElement | null)?.blur();
  if (!element.contains(activeElement) || !document.hasFocus()) (element as HTMLElement).focus();
}

/** Playwright refuses a value that is off the slider's scale, where the browser takes the nearest. */
export function setSlider(slider: Element, value: string): void {
  (slider as HTMLInputElement).value = value;
  for (const type of ['input', 'change'])
    slider.dispatchEvent(new Event(type, { bubbles: true, composed: true }));
}

/** Works also on a box that a styled label hides. */
export function setChecked(box: Element, checked: boolean): void {
  if ((box as HTMLInputElement).checked !== checked) (box as HTMLInputElement).click();
}

export const submit = (form: Element): void => (form as HTMLFormElement).requestSubmit();
