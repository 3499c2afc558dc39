import { css } from 'lit'

export const tracksStyles = css`
  :host {
    --button: var(--height-button);
    --head: calc(var(--button) * 5 + 10px);
    --ruler: calc(var(--size-scrubber-height-pix) + 1.1em);
    --gap: 4px;
    display: block;
    isolation: isolate;
    position: absolute;
    inset: 0;
    container-type: inline-size;
    user-select: none;
    -webkit-user-select: none;
    -webkit-touch-callout: none;
  }
  @media (pointer: coarse) {
    :host {
      --button: max(34px, var(--height-button));
    }
  }
  .scroller {
    position: relative;
    height: 100%;
    overflow: auto;
    overflow-x: scroll;
    overflow-anchor: none;
    overscroll-behavior-x: contain;
    scroll-padding-top: var(--ruler);
    touch-action: pan-x pan-y;
  }
  .sheet {
    display: grid;
    grid-template: var(--ruler) 1fr / var(--head) 1fr;
    min-width: 100%;
    min-height: 100%;
  }
  .corner,
  .ruler,
  .heads {
    position: sticky;
    z-index: 2;
    background: var(--mm-back);
  }
  .corner,
  .ruler {
    top: 0;
    border-bottom: 1px solid var(--mm-line);
    font-variant-numeric: tabular-nums;
  }
  .corner,
  .heads {
    left: 0;
    z-index: 3;
    border-right: 1px solid var(--mm-line);
  }
  .corner {
    z-index: 4;
  }
  /* Contained, so that its change on every frame lays out nothing else. */
  .now {
    position: absolute;
    inset: 0;
    contain: strict;
    font-weight: 600;
    line-height: var(--ruler);
    text-align: center;
  }
  .ruler {
    z-index: 5;
    color: var(--mm-muted);
    cursor: ew-resize;
    touch-action: none;
  }
  .ruler.covered {
    z-index: 2;
  }
  .marks {
    position: absolute;
    inset: 0;
    overflow: clip;
  }
  .mark {
    position: absolute;
    inset-block: 0;
    padding: 2px 4px;
    border-left: 1px solid var(--mm-line);
    background: linear-gradient(90deg, transparent calc(100% - 1px), var(--mm-off) 0) 0 100% repeat-x;
    font-size: 0.85em;
  }
  .range {
    position: absolute;
    inset-block: 0;
    border-inline: 1px solid var(--mm-accent);
    background: color-mix(in oklab, var(--mm-accent) 12%, transparent);
    pointer-events: none;
  }
  .range > * {
    position: absolute;
    bottom: 0;
    width: 9px;
    height: 50%;
    background: var(--mm-accent);
    cursor: col-resize;
    pointer-events: auto;
  }
  [data-grip='to'] {
    right: 0;
  }
  .knob,
  .playhead {
    position: absolute;
    left: 0;
    bottom: 0;
    background: var(--mm-fore);
    pointer-events: none;
    will-change: translate;
  }
  .knob {
    width: var(--size-scrubber-width-pix);
    height: var(--size-scrubber-height-pix);
    margin-left: calc(var(--size-scrubber-width-pix) / -2);
    border-radius: 3px;
    clip-path: polygon(0 0, 100% 0, 100% 50%, 50% 105%, 0 50%);
  }
  .playhead {
    top: 0;
    z-index: 5;
    width: 2px;
    margin-left: -1px;
  }
  .head,
  .lane {
    position: absolute;
    inset-inline: 0;
  }
  .head {
    display: flex;
    flex-wrap: wrap;
    place-content: center;
    overflow: hidden;
    cursor: grab;
  }
  .head > mm-button {
    --mm-fore: var(--mm-muted);
  }
  .name {
    flex: 1 0 100%;
    overflow: hidden;
    padding: 0 9px;
    color: var(--mm-muted);
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .name.beside {
    flex: 0 0 calc(var(--button) * 2);
    align-self: center;
    padding-inline: 4px 0;
  }
  .lanes {
    position: relative;
    z-index: 1;
    overflow: clip;
    outline: none;
  }
  .ruler:focus-visible .knob {
    background: var(--mm-accent);
  }
  .frame {
    position: absolute;
    inset: 0;
    z-index: 6;
    pointer-events: none;
  }
  .scroller:has(.lanes:focus-visible, .ruler:focus-visible) + .frame {
    outline: 2px solid var(--mm-accent);
    outline-offset: -2px;
  }
  .lane {
    border-block: calc(var(--gap) / 2) solid transparent;
    background: color-mix(in oklab, var(--mm-fore) 4%, transparent) padding-box;
  }
  .hint {
    position: absolute;
    inset: var(--ruler) 0 0 var(--head);
    display: grid;
    place-items: center;
    height: calc(var(--height-item) + 32px);
    margin: 0;
    padding: 0 1em;
    color: var(--mm-muted);
    text-align: center;
  }
  .probe {
    position: absolute;
    visibility: hidden;
    width: calc(var(--view-preview-boo) * var(--height-preview));
    height: calc(max(var(--height-item), var(--button)) + var(--gap));
  }
  .slim.probe {
    width: var(--head);
    height: calc(
      max(var(--height-label) + 2 * (var(--pad-item-pix) + var(--border-item-stroke-pix)), var(--button)) +
        var(--gap)
    );
  }
  @container (width < 560px) {
    .scroller,
    .frame {
      --head: calc(var(--button) + 4px);
    }
    .switch,
    .name,
    .corner > * {
      display: none;
    }
  }
`
