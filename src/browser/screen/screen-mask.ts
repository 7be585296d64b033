// rrweb's own masking leaves attributes, URLs and some inputs alone, so every event is masked here before it is kept.
import {
  EVENT,
  forEachNode,
  NODE,
  SOURCE,
  type Attributes,
  type ScreenEvent,
} from '../../core/formats/screen/rrweb-events.js';
import { createStyledAttributes } from './styled-attributes.js';
import type { Visibility } from './visibility.js';

export interface ScreenMaskParts {
  visibility: Visibility;
  nodeOf(id: number): Node | null;
  /** Glowbug's masking of secrets, for the value of a member with this name. */
  maskSecrets(name: string, text: string): string | undefined;
  /** Stores a style sheet once, and returns what stands for it. */
  keepStyle(text: string, mask: (text: string) => string): string;
}

/** These decide how an element looks, and hold none of its content. */
const LAYOUT =
  /^(class|id|type|role|for|rel|media|dir|lang|slot|part|width|height|size|rows|cols|(col|row)?span|v?align|border|cell\w+|(bg)?color|start|hidden|open|disabled|readonly|multiple|checked|popover|contenteditable|xmlns|rr_(width|height|scroll\w+|open_mode))$|^(data|aria)-(.*-)?(state|theme|mode|variant|size|side|align|orientation|placement|slot|current)$/;
const SVG_LAYOUT =
  /^(d|points|viewBox|transform|[cdfr]?[xy][12]?|r|offset|opacity|preserveAspectRatio|(fill|stroke|stop|clip|font|marker|gradient)[\w-]*|text-anchor)$/;
const ADDRESS = /^(href|xlink:href|src|srcset|poster)$/;
const TEXT = /^(title|alt|placeholder|label|aria-label)$/;
/** The elements whose address is that of a style sheet or an icon's shape. */
const STYLE_SOURCE = 'link[rel~=stylesheet i],link[as=style i],use';
const CSS_URL = /url\((?:"[^"]*"|'[^']*'|[^)]*)\)/gi;
/** Too plain to hold a secret, so the costlier masking is skipped. */
const PLAIN = /^(?:[a-z\s_-]|\d{1,3}(?!\d)){0,32}$/;
const MAX_REMEMBERED = 5000;

/** A zero-width space, which MUI puts beside its icons, takes no room. */
const stars = (text: string) => text.replace(/[^\s\u200b]/g, '*');

const isStyleText = (node: Node | null) => node?.parentElement?.localName === 'style';

const rulesIn = ({ data }: ScreenEvent) => [
  ...(data.adds ?? []),
  ...(data.styles ?? []).flatMap(({ rules }) => rules),
];

/** The style sheets and rules that an event adds. */
function sheetsIn(event: ScreenEvent, nodeOf: ScreenMaskParts['nodeOf']): string[] {
  const { replace, replaceSync, attributes: changes = [], texts = [] } = event.data;
  const sheets = [
    replace,
    replaceSync,
    ...rulesIn(event).map(({ rule }) => rule),
    ...changes.map(({ attributes }) => attributes._cssText),
    ...texts.map(({ id, value }) => isStyleText(nodeOf(id)) && value),
  ];
  forEachNode(event, ({ id, attributes, textContent }) => {
    const sheet = textContent && isStyleText(nodeOf(id)) ? textContent : attributes?._cssText;
    if (sheet) sheets.push(sheet);
  });
  return sheets.filter((sheet) => typeof sheet === 'string');
}

/**
 * Returns a function that masks an event in place and returns it. If the event's styles select on attributes that were
 * left out earlier, a mutation that adds them follows it.
 */
export function createScreenMask({
  visibility,
  nodeOf,
  maskSecrets,
  keepStyle,
}: ScreenMaskParts): (event: ScreenEvent) => ScreenEvent[] {
  const { isBlocked, isUnmasked, isSecretField } = visibility;
  const remembered = new Map<string, string>();
  const elementOf = (id: number) => (isBlocked(nodeOf(id)) ? null : (nodeOf(id) as Element | null));
  let styled = createStyledAttributes(elementOf);
  const withoutSecrets = (text: string, name = 'text') => maskSecrets(name, text) ?? stars(text);

  function maskLayout(text: string): string {
    if (PLAIN.test(text)) return text;
    if (remembered.size > MAX_REMEMBERED) remembered.clear();
    if (!remembered.has(text)) remembered.set(text, withoutSecrets(text));
    return remembered.get(text)!;
  }
  const maskSheet = (text: string) =>
    text.replace(CSS_URL, (url) =>
      /^url\(["']?data:/.test(url)
        ? url
        : `url("${withoutSecrets(url.replace(/^url\(["']?|["']?\)$/gi, ''))}")`,
    );

  /** An element's own background is a picture, such as an avatar, and its quoted strings may be shown as text. */
  function maskInlineStyle(text: string, node: Node | null): string {
    if (!/url\(|["']/i.test(text)) return text;
    if (isUnmasked(node)) return maskSheet(text);
    return text
      .replace(CSS_URL, 'none')
      .replace(/(font[^;]*)|"[^"]*"|'[^']*'/g, (_, font?: string) => font ?? '"***"');
  }

  function maskText(text: string, node: Node | null): string {
    if (isStyleText(node)) return maskSheet(text);
    return text.trim() && isUnmasked(node) ? withoutSecrets(text) : stars(text);
  }

  function maskInput(text: string, node: Node | null): string {
    if (isSecretField(node)) return '';
    return isUnmasked(node)
      ? withoutSecrets(text, (node as HTMLInputElement).name || undefined)
      : stars(text);
  }

  /** Returns undefined for an attribute that is left out. */
  function maskAttribute(name: string, value: unknown, id: number): unknown {
    const node = nodeOf(id);
    if (name === 'selected') return isUnmasked(node) ? value : undefined;
    if (name === 'style' && typeof value === 'object' && value) {
      const maskValue = (given: unknown) =>
        typeof given === 'string' ? maskInlineStyle(given, node) : given;
      const entries = Object.entries(value as Attributes);
      return Object.fromEntries(
        entries.map(([key, given]) => [key, Array.isArray(given) ? given.map(maskValue) : maskValue(given)]),
      );
    }
    if (typeof value !== 'string') return value;
    if (name === '_cssText') return keepStyle(value, maskSheet);
    if (name === 'style') return maskInlineStyle(value, node);
    if (name === 'value') return maskInput(value, node);
    if (LAYOUT.test(name)) return maskLayout(value);
    const element = node as Element | null;
    if (SVG_LAYOUT.test(name) && element?.namespaceURI?.endsWith('svg')) return value;
    if (TEXT.test(name)) return maskText(value, node);
    if (ADDRESS.test(name))
      return element?.matches(STYLE_SOURCE) || isUnmasked(node) ? withoutSecrets(value) : '';
    return styled.mask(id, name, value);
  }

  function maskAttributes(attributes: Attributes, id: number): Attributes {
    const masked: Attributes = {};
    for (const name of Object.keys(attributes)) masked[name] = maskAttribute(name, attributes[name], id);
    if ('rr_width' in attributes) masked['data-glowbug-blocked'] = '';
    return masked;
  }

  function maskMutation({ data }: ScreenEvent): void {
    // rrweb gives one negative id to all the nodes that it leaves out, such as scripts, and may still report their
    // changes. It also does not see that a shadow root is inside a blocked element.
    const isShown = (id = -1) => id >= 0 && !isBlocked(nodeOf(id));
    data.adds = data.adds?.filter(({ parentId }) => isShown(parentId));
    data.texts = data.texts?.filter(({ id }) => isShown(id));
    data.attributes = data.attributes?.filter(({ id }) => isShown(id));
    for (const text of data.texts ?? []) text.value &&= maskText(text.value, nodeOf(text.id));
    for (const change of data.attributes ?? [])
      change.attributes = maskAttributes(change.attributes, change.id);
  }

  return (event) => {
    const { data } = event;
    if (event.type === EVENT.snapshot) styled = createStyledAttributes(elementOf);
    for (const sheet of sheetsIn(event, nodeOf)) styled.addSheet(sheet);
    if (data.source === SOURCE.mutation) maskMutation(event);
    forEachNode(event, (node) => {
      if (node.type === NODE.element) node.attributes = maskAttributes(node.attributes ?? {}, node.id);
      else node.textContent &&= maskText(node.textContent, nodeOf(node.id));
    });
    data.href &&= withoutSecrets(data.href);
    data.text &&= isBlocked(nodeOf(data.id ?? -1)) ? '' : maskInput(data.text, nodeOf(data.id ?? -1));
    data.replace &&= maskSheet(data.replace);
    data.replaceSync &&= maskSheet(data.replaceSync);
    if (data.set?.value) data.set.value = maskSheet(data.set.value);
    for (const added of rulesIn(event)) added.rule &&= maskSheet(added.rule);
    const attributes = styled.takeChanges();
    if (!attributes.length) return [event];
    const mutation = { source: SOURCE.mutation, adds: [], removes: [], texts: [], attributes };
    return [event, { type: EVENT.change, timestamp: event.timestamp, data: mutation }];
  };
}
