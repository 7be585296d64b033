import type { ComponentChildren } from 'preact';
import { Pairs } from '../../widgets/pairs.js';

const SIDES = ['top', 'right', 'bottom', 'left'];
const LAYOUT_PROPERTIES = ['display', 'position', 'box-sizing', 'z-index', 'overflow'];

type Layer = 'margin' | 'border' | 'padding';

export const round = (pixels: number): number => +pixels.toFixed(1);

/** Top, right, bottom and left, in pixels. */
export function widthsOf(style: CSSStyleDeclaration, layer: Layer): number[] {
  return SIDES.map(
    (side) =>
      parseFloat(style.getPropertyValue(`${layer}-${side}${layer === 'border' ? '-width' : ''}`)) || 0,
  );
}

export function BoxModel({ element }: { element: Element }) {
  const style = getComputedStyle(element);
  const box = element.getBoundingClientRect();
  const inset = (first: number, second: number) =>
    (['border', 'padding'] as const)
      .map((layer) => widthsOf(style, layer))
      .reduce((sum, widths) => sum + widths[first]! + widths[second]!, 0);
  const layer = (name: Layer, inner: ComponentChildren) => (
    <div class={`box ${name}`}>
      <span class="name">{name}</span>
      {widthsOf(style, name).map((width, index) => (
        <span class={SIDES[index]} title={`${name}-${SIDES[index]}`}>
          {round(width)}
        </span>
      ))}
      {inner}
    </div>
  );
  const content = (
    <div class="content">
      {round(Math.max(box.width - inset(1, 3), 0))} × {round(Math.max(box.height - inset(0, 2), 0))}
    </div>
  );
  return (
    <div class="layout">
      {layer('margin', layer('border', layer('padding', content)))}
      <Pairs
        pairs={[
          ['x, y', `${round(box.x + scrollX)}, ${round(box.y + scrollY)}`],
          ...LAYOUT_PROPERTIES.map((name): [string, string] => [name, style.getPropertyValue(name)]),
        ]}
      />
    </div>
  );
}
