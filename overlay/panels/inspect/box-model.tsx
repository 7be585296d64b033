import type { ComponentChildren } from 'preact';
import { Pairs } from '../../widgets/pairs.js';

const SIDES = ['top', 'right', 'bottom', 'left'] as const;
const LAYOUT_PROPERTIES = ['display', 'position', 'box-sizing', 'z-index', 'overflow'];

type Layer = 'margin' | 'border' | 'padding';

export const round = (pixels: number): number => Number(pixels.toFixed(1));

/** In pixels. */
export function widthsOf(style: CSSStyleDeclaration, layer: Layer): Record<(typeof SIDES)[number], number> {
  const width = (side: string) =>
    parseFloat(style.getPropertyValue(`${layer}-${side}${layer === 'border' ? '-width' : ''}`)) || 0;
  return { top: width('top'), right: width('right'), bottom: width('bottom'), left: width('left') };
}

export function BoxModel({ element }: { element: Element }) {
  const style = getComputedStyle(element);
  const box = element.getBoundingClientRect();
  const border = widthsOf(style, 'border');
  const padding = widthsOf(style, 'padding');
  // The bounding box is measured after transforms, and the layout is not. Only it has fractions of a pixel, though.
  const { offsetWidth = box.width, offsetHeight = box.height } = element as Partial<HTMLElement>;
  const untransformed = (measured: number, laidOut: number) =>
    Math.abs(measured - laidOut) < 1 ? measured : laidOut;
  const width =
    untransformed(box.width, offsetWidth) - border.left - padding.left - padding.right - border.right;
  const height =
    untransformed(box.height, offsetHeight) - border.top - padding.top - padding.bottom - border.bottom;
  const layer = (name: Layer, inner: ComponentChildren) => (
    <div class={`box ${name}`}>
      <span class="name">{name}</span>
      {SIDES.map((side) => (
        <span class={side} title={`${name}-${side}`}>
          {round(widthsOf(style, name)[side])}
        </span>
      ))}
      {inner}
    </div>
  );
  const content = (
    <div class="content">
      {round(Math.max(width, 0))} × {round(Math.max(height, 0))}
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
