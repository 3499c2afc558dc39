import { css } from 'lit'

export const clipStyles = css`
  [data-kind] {
    --hue: 250;
    --tint: oklch(62% 0.13 var(--hue));
    --edge: calc(var(--pad-item-pix) + var(--border-item-stroke-pix));
    --preview: calc(var(--height-preview) + 2 * var(--border-preview-stroke-pix));
  }
  [data-kind='audio'] {
    --hue: 165;
  }
  [data-kind='image'] {
    --hue: 210;
  }
  [data-kind='text'] {
    --hue: 60;
  }
  [data-kind='caption'] {
    --hue: 95;
  }
  [data-kind='shape'],
  [data-kind='color'] {
    --hue: 340;
  }
  .clip {
    --fill: color-mix(in oklab, var(--tint) 30%, var(--back-content));
    position: absolute;
    inset-block: 0;
    overflow: clip;
    padding: var(--pad-item-pix);
    border: var(--border-item-stroke-pix) solid color-mix(in oklab, var(--tint) 70%, var(--back-content));
    border-radius: var(--border-item-radius-pix);
    background: var(--fill);
    color: var(--fore-content);
    cursor: grab;
    contain: layout style;
  }
  @media (hover: hover) {
    .clip:hover {
      --fill: color-mix(in oklab, var(--tint) 30%, var(--over-back-content));
      color: var(--over-fore-content);
    }
  }
  .clip[aria-selected='true'] {
    --fill: color-mix(in oklab, var(--tint) 42%, var(--back-content));
    z-index: 1;
    outline: 2px solid var(--on-fore-content);
    outline-offset: -1px;
    touch-action: none;
  }
  .clip[data-lifted] {
    z-index: 3;
    opacity: 0.88;
  }
  .clip[data-kind='missing'] {
    --tint: var(--mm-danger);
    background: repeating-linear-gradient(-45deg, var(--fill) 0 8px, var(--back-content) 0 16px);
  }
  [data-off] > :not([data-kind='audio']) {
    filter: grayscale(1);
  }
  [data-off] .preview {
    opacity: 0.4;
  }
  [data-locked]::after {
    content: '';
    position: absolute;
    inset: 0;
    z-index: 2;
    background: repeating-linear-gradient(-45deg, #8884 0 2px, transparent 0 9px);
    pointer-events: none;
  }
  [data-locked] * {
    cursor: not-allowed !important;
  }
  .label {
    --height-icon: calc(var(--height-label) * 0.85);
    position: sticky;
    left: calc(var(--head) + 4px);
    display: flex;
    align-items: center;
    gap: var(--pad-item-pix);
    width: fit-content;
    max-width: 100%;
    height: calc(var(--height-label) * max(var(--view-icon-boo), var(--view-label-boo)));
    padding-inline: 3px;
    overflow: hidden;
    font-size: calc(var(--height-label) * 0.75);
    white-space: nowrap;
  }
  .kind {
    width: calc(var(--height-icon) * var(--view-icon-boo));
    overflow: hidden;
  }
  .text {
    max-width: calc(var(--view-label-boo) * 100vw);
    overflow: hidden;
    text-overflow: ellipsis;
  }
  /* Without a preview of its own, text stands in for one. */
  [data-slim] .label {
    height: 100%;
  }
  [data-slim] .text {
    max-width: calc(max(var(--view-label-boo), var(--view-preview-boo)) * 100vw);
  }
  .preview {
    position: absolute;
    inset: auto var(--pad-item-pix) var(--pad-item-pix);
    height: var(--preview);
    overflow: hidden;
    border: var(--border-preview-stroke-pix) solid color-mix(in oklab, var(--color-contrast) 35%, transparent);
    background: #0003;
    pointer-events: none;
  }
  [data-kind='audio'] .preview {
    border-color: transparent;
    background: none;
  }
  .strip {
    position: absolute;
    bottom: 0;
    width: 0;
    height: 100%;
  }
  .preview .strip {
    margin-left: calc(-1 * (var(--edge) + var(--border-preview-stroke-pix)));
  }
  .strip > * {
    position: absolute;
  }
  .cell,
  svg {
    height: 100%;
    pointer-events: none;
  }
  .cell {
    object-fit: cover;
  }
  .wave {
    fill: oklch(58% 0.13 165);
  }
  :not([data-kind='audio']) > * > .wave {
    height: 30%;
    fill: oklch(80% 0.15 165);
  }
  :not([data-kind='audio']) > * > .wave svg {
    background: #000a;
  }
  .sound {
    bottom: calc(var(--pad-item-pix) + var(--border-preview-stroke-pix));
    height: var(--height-preview);
  }
  .envelope {
    overflow: visible;
    fill: none;
    stroke: #fff;
    stroke-width: 1.5;
    filter: drop-shadow(0 0 1px #000);
  }
  [data-kind='audio'] .envelope {
    stroke: currentColor;
    stroke-width: 1;
    filter: none;
  }
  polyline {
    vector-effect: non-scaling-stroke;
  }
  .dot,
  .key {
    z-index: 2;
    width: 10px;
    height: 10px;
    margin: -5px;
    border: 1px solid #000b;
    background: #fff;
  }
  :is(.dot, .key, .transition > *)::before {
    content: '';
    position: absolute;
    inset: -4px;
  }
  .dot {
    border-radius: 5px;
    cursor: ew-resize;
  }
  .dot[data-grip='gain'] {
    width: 22px;
    height: 8px;
    margin: -4px -11px;
    cursor: ns-resize;
  }
  .dot[data-grip='gainKeyframe'] {
    cursor: move;
  }
  .key {
    bottom: 8px;
    rotate: 45deg;
    scale: 0.85;
    background: #ffd84d;
    cursor: ew-resize;
  }
  [data-slim] .key {
    bottom: 3px;
  }
  [aria-selected='false'] .key {
    scale: 0.65;
    pointer-events: none;
  }
  .clip > i {
    position: absolute;
    inset-block: 0;
    width: min(8px, 30%);
    cursor: col-resize;
  }
  .clip > [data-grip='start'] {
    left: 0;
  }
  .clip > [data-grip='end'] {
    right: 0;
    scale: -1 1;
  }
  .clip > i:hover,
  [aria-selected='true'] > i {
    border-left: 4px solid var(--on-fore-content);
  }
  .relink {
    position: sticky;
    left: calc(var(--head) + 12px);
    display: block;
    width: fit-content;
    margin: 8px 12px;
    padding: 3px 10px;
    border: 1px solid var(--mm-danger);
    border-radius: var(--border-button-radius-pix);
    background: var(--back-content);
    cursor: pointer;
  }
  .transition {
    position: absolute;
    bottom: 16%;
    z-index: 2;
    height: min(22px, 60%);
    border-radius: 5px;
    background: #fffc;
    box-shadow: 0 0 0 1px #0005;
    cursor: pointer;
  }
  .transition::before {
    content: '';
    position: absolute;
    inset: 22% max(4px, 50% - 8px);
    background: #223;
    clip-path: polygon(0 0, 100% 100%, 100% 0, 0 100%);
  }
  .transition > * {
    position: absolute;
    inset: 0 auto 0 0;
    width: 3px;
    border-radius: 5px 0 0 5px;
    cursor: ew-resize;
    touch-action: none;
  }
  .transition > [data-grip='transitionEnd'] {
    inset: 0 0 0 auto;
    scale: -1 1;
  }
  .transition:is(:hover, [data-selected]) > * {
    background: var(--on-fore-content);
  }
  .crowd {
    position: absolute;
    height: 100%;
    fill: color-mix(in oklab, var(--tint) 65%, var(--back-content));
  }
  .crowd > :last-of-type {
    fill: var(--on-fore-content);
  }
  @media (pointer: coarse) {
    [aria-selected='true'] > i {
      width: min(16px, 30%);
    }
    :is(.dot, .key, .transition > *)::before {
      inset: -9px;
    }
  }
  [data-tool='blade'] .lane :is(*, i) {
    cursor: crosshair;
  }
  [data-tool='slip'] .clip {
    cursor: ew-resize;
  }
  .box,
  .guide,
  .tip {
    position: absolute;
    z-index: 4;
    pointer-events: none;
  }
  .box {
    border: 1px solid var(--mm-accent);
    border-radius: 3px;
    background: color-mix(in oklab, var(--mm-accent) 22%, transparent);
  }
  .guide {
    inset-block: 0;
    width: 2px;
    margin-left: -1px;
    background: #f5a300;
  }
  .tip {
    z-index: 6;
    padding: 2px 7px;
    border-radius: 4px;
    background: var(--mm-fore);
    color: var(--mm-back);
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
    translate: -50%;
  }
  .rename {
    position: absolute;
    inset: 2px auto auto 2px;
    z-index: 1;
    width: 12em;
    max-width: none;
  }
`
