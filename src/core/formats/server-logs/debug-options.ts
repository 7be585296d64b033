/** Lists a server's debug options, as JSON: `[{ name, description }]`. */
export const DEBUG_OPTIONS_HEADER = 'x-glowbug-debug-options';
/** Holds the names of those that are switched on, joined by `|`. */
export const DEBUG_COOKIE = 'glowbug_debug';
