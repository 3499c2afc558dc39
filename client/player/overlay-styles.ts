import { css } from 'lit'

export const overlayStyles = css`
  :host,
  .surface {
    position: absolute;
    inset: 0;
    user-select: none;
    -webkit-user-select: none;
  }
  .box,
  .handle,
  .guide {
    position: absolute;
  }
  .box {
    translate: -50% -50%;
    outline: 1.5px solid var(--mm-accent);
    box-shadow: inset 0 0 0 1px #fff9;
    cursor: move;
    touch-action: none;
  }
  .handle {
    display: grid;
    place-items: center;
    width: 20px;
    height: 20px;
    border-radius: 50%;
    translate: -50% -50%;
  }
  .handle::after {
    content: '';
    box-sizing: border-box;
    width: 10px;
    height: 10px;
    border: 1.5px solid var(--mm-accent);
    border-radius: 3px;
    background: #fff;
  }
  .edge::after {
    scale: 0.8;
  }
  .turn {
    top: -22px;
    left: 50%;
    cursor: grab;
  }
  .turn.inside {
    top: 22px;
  }
  .turn::after {
    width: 12px;
    height: 12px;
    border-color: #fff;
    border-radius: 50%;
    background: var(--mm-accent);
    box-shadow: 0 0 0 1px #0004;
  }
  @media (pointer: coarse) {
    .handle {
      width: 32px;
      height: 32px;
    }
  }
  .guide {
    inset: 0;
    background: #f3c;
    pointer-events: none;
  }
  .surface:focus-visible {
    outline-offset: 2px;
  }
  /* The red of a missing file would alarm. */
  .preparing {
    backdrop-filter: grayscale(1);
  }
  .faults {
    position: absolute;
    inset: auto 6px 6px;
    display: grid;
    gap: 4px;
    max-height: calc(100% - 12px);
    overflow: auto;
  }
  .fault {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: var(--pad-button-pix);
    padding: var(--pad-button-pix) calc(2 * var(--pad-button-pix));
    border-radius: var(--border-button-radius-pix);
    background: var(--mm-back);
  }
  .fault span {
    flex: 1 1 8em;
    overflow-wrap: anywhere;
  }
`
