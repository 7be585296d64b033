/** Marks a template as a style sheet, which Prettier then formats and the build minifies. */
export const css = String.raw;
