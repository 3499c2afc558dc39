import { css } from 'lit'

export const gridStyles = css`
  :host {
    display: flex;
    flex: 1;
    min-height: 0;
  }
  [role='listbox'] {
    position: relative;
    flex: 1;
    padding: var(--pad-content-pix);
    overflow: hidden auto;
    outline: none;
  }
  .ruler {
    position: absolute;
    height: calc(var(--height-item) + var(--pad-content-pix));
    inset: 0 0 auto;
    visibility: hidden;
  }
  .grid {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(100%, max(7em, var(--height-preview) * 2)), 1fr));
    grid-auto-rows: var(--height-item);
    align-content: start;
    gap: var(--pad-content-pix);
  }
  .item {
    position: relative;
    display: flex;
    flex-direction: column;
    gap: var(--pad-item-pix);
    height: var(--height-item);
    padding: var(--pad-item-pix);
    overflow: hidden;
    border: var(--border-item-stroke-pix) solid var(--mm-line);
    border-radius: var(--border-item-radius-pix);
    background: var(--back-content);
    color: var(--fore-content);
    cursor: grab;
    user-select: none;
    -webkit-user-select: none;
  }
  .item:hover {
    background: var(--over-back-content);
    color: var(--over-fore-content);
  }
  .item[aria-selected='true'] {
    border-color: var(--on-fore-content);
    background: var(--mm-tint);
  }
  :focus-visible .item[aria-selected='true'] {
    outline: 2px solid var(--mm-accent);
  }
  .preview {
    position: relative;
    flex: none;
    height: calc(var(--view-preview-boo) * (var(--height-preview) + 2 * var(--border-preview-stroke-pix)));
    margin-bottom: calc((var(--view-preview-boo) - 1) * var(--pad-item-pix));
    overflow: hidden;
    border: calc(var(--view-preview-boo) * var(--border-preview-stroke-pix)) solid var(--color-contrast);
    background: #23232b;
  }
  canvas {
    display: block;
    width: 100%;
    height: 100%;
    object-fit: contain;
  }
  canvas.fills {
    object-fit: cover;
  }
  /* Stands in until there is a picture, which for some files the server must make. */
  .preview > mm-icon {
    position: absolute;
    inset: 0;
    margin: auto;
    color: #fff8;
  }
  canvas:not([width='0']) + mm-icon {
    display: none;
  }
  /* Not text of the item, whose name must be the text that it shows. */
  .badge::after {
    content: attr(data-text);
  }
  .badge {
    position: absolute;
    inset: auto 2px 2px auto;
    padding: 0 3px;
    border-radius: 3px;
    background: #000c;
    color: #fff;
    font-size: 0.8em;
    font-variant-numeric: tabular-nums;
  }
  .caption {
    display: flex;
    align-items: center;
    gap: calc(var(--view-icon-boo) * var(--view-label-boo) * var(--pad-item-pix));
    height: calc(max(var(--view-icon-boo), var(--view-label-boo)) * var(--height-label));
    overflow: hidden;
    flex: none;
  }
  .caption mm-icon {
    width: calc(var(--view-icon-boo) * var(--height-label) * 0.8);
    height: calc(var(--view-icon-boo) * var(--height-label) * 0.8);
    overflow: hidden;
    opacity: 0.7;
  }
  .label {
    max-width: calc(var(--view-label-boo) * 100%);
    overflow: hidden;
    font-size: calc(var(--height-label) * 0.75);
    line-height: var(--height-label);
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .add {
    position: absolute;
    inset-block-start: 5px;
    inset-inline-end: 5px;
    display: none;
    padding: 3px;
    border-radius: 50%;
    background: var(--mm-accent);
    color: var(--back-content);
    box-shadow: 0 1px 3px #0008;
    cursor: pointer;
  }
  .item:not([inert]):is(:hover, [aria-selected='true']) .add {
    display: flex;
  }
  .progress {
    position: absolute;
    inset: auto 0 0;
    height: 3px;
    background: var(--mm-line);
  }
  .progress > div {
    height: 100%;
    background: var(--mm-accent);
    transition: width 0.2s;
  }
`
