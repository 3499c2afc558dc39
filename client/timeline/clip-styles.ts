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
  .clip[data-narrow] {
    padding: 0;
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
  /* Not text of the clip, whose name must hold all the text that it shows. */
  .text::before {
    content: attr(data-notes);
  }
  /* Without a preview of its own, text stands in for one. */
  [data-slim] .label {
    height: 100%;
    padding-left: calc(3px + var(--inset));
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
  .crowd {
    position: absolute;
    height: 100%;
    fill: color-mix(in oklab, var(--tint) 65%, var(--back-content));
  }
  .crowd > :last-of-type {
    fill: var(--on-fore-content);
  }
`
