import type { Header } from '../../log/event.js';
import { toHeaderJson } from './header-json.js';
import type { ServerLine } from './server-line.js';
import { WILDFIRE_TYPES } from './wildfire.js';

const CHUNK_BYTES = 5000;
const STRUCTURES = 'http://meta.firephp.org/Wildfire/Structure/FirePHP';
const DECLARATIONS: Header[] = [
  ['x-wf-protocol-1', 'http://meta.wildfirehq.org/Protocol/JsonStream/0.2'],
  ['x-wf-1-plugin-1', 'http://meta.firephp.org/Wildfire/Plugin/FirePHP/Library-FirePHPCore/0.3'],
  ['x-wf-1-structure-1', `${STRUCTURES}/FirebugConsole/0.1`],
];
const DUMP_DECLARATION: Header = ['x-wf-1-structure-2', `${STRUCTURES}/Dump/0.1`];

/** Lines as FirePHP's own library would send them. */
export function encodeWildfire(lines: ServerLine[]): Header[] {
  const messages: Header[] = [];
  for (const line of lines) {
    const json = toHeaderJson(toPayload(line));
    for (let start = 0; start < json.length; start += CHUNK_BYTES) {
      const end = start + CHUNK_BYTES;
      messages.push([
        `x-wf-1-${line.type === 'dump' ? 2 : 1}-1-${messages.length + 1}`,
        `${start ? '' : json.length}|${json.slice(start, end)}|${end < json.length ? '\\' : ''}`,
      ]);
    }
  }
  return [
    ...DECLARATIONS,
    ...(lines.some(({ type }) => type === 'dump') ? [DUMP_DECLARATION] : []),
    ...messages,
  ];
}

function toPayload({ type, label, value = null, file, line, frames, collapsed, color }: ServerLine): unknown {
  if (type === 'dump') return { [label ?? '']: value };
  const Type = WILDFIRE_TYPES[type as keyof typeof WILDFIRE_TYPES] ?? WILDFIRE_TYPES.log;
  const origin = { File: file, Line: line };
  const stack = { Message: value, ...origin, Trace: frames ?? [] };
  if (type === 'exception') return [{ Type }, { Class: label, Type: 'throw', ...stack }];
  if (type === 'trace') return [{ Type, Label: label }, stack];
  return [{ Type, Label: label, ...origin, Collapsed: collapsed ? 'true' : undefined, Color: color }, value];
}
