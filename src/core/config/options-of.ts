/** The options of a section that may also be true or false. */
export function optionsOf<Options extends object>(section: Options | boolean | undefined): Partial<Options> {
  return typeof section === 'object' ? section : {};
}
