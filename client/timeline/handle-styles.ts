import { css } from 'lit'

/** What is dragged on a clip, and what a gesture shows. */
export const handleStyles = css`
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
    scale: 0.55;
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
    bottom: 22%;
    z-index: 2;
    height: var(--height-label);
    border-radius: 5px;
    background: color-mix(in oklab, var(--mm-back) 85%, transparent);
    box-shadow: 0 0 0 1px var(--mm-off);
    cursor: pointer;
  }
  [data-lifted] + .transition {
    z-index: 4;
  }
  .transition::before {
    content: '';
    position: absolute;
    inset: 25% max(4px, 50% - 6px);
    background: var(--mm-muted);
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
