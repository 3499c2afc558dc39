import { css } from 'lit'

/** Native buttons and form controls in the theme, for any element's shadow root. */
export const controlStyles = css`
  * {
    box-sizing: border-box;
    scrollbar-width: thin;
    scrollbar-color: var(--mm-off) transparent;
  }
  [hidden] {
    display: none !important;
  }
  :focus-visible {
    outline: 2px solid var(--mm-accent);
    outline-offset: -1px;
  }
  h2,
  h3 {
    margin: 0;
    font: inherit;
    font-weight: 600;
  }
  :where([data-span] > h2) {
    padding-inline: var(--pad-button-pix);
  }
  button,
  input,
  select,
  textarea {
    margin: 0;
    border: var(--border-button-stroke-pix) solid var(--mm-line);
    border-radius: var(--border-button-radius-pix);
    color: var(--mm-fore);
    font: inherit;
    accent-color: var(--mm-accent);
  }
  input,
  select,
  textarea {
    min-width: 0;
    max-width: 100%;
    height: var(--height-control);
    padding: 0 calc(var(--pad-button-pix) * 1.5);
    background: var(--back-content);
  }
  textarea {
    height: auto;
    padding-block: var(--pad-button-pix);
    resize: vertical;
  }
  ::placeholder,
  .muted {
    color: var(--mm-muted);
  }
  input:where([type='checkbox'], [type='radio']) {
    width: var(--height-icon);
    height: var(--height-icon);
  }
  input:where([type='color']) {
    padding: 0 2px;
    cursor: pointer;
  }
  input:where([type='range']) {
    padding: 0;
    border: 0;
    background: none;
    cursor: pointer;
  }
  progress {
    accent-color: var(--mm-accent);
  }
  button {
    display: inline-flex;
    align-items: center;
    justify-content: center;
    gap: var(--pad-button-pix);
    min-height: var(--height-button);
    padding: var(--pad-button-pix) calc(var(--pad-button-pix) * 2);
    background: none;
    line-height: var(--height-icon);
    cursor: pointer;
    touch-action: manipulation;
  }
  @media (hover: hover) {
    button:where(:hover:enabled) {
      background: var(--mm-hover);
      color: var(--mm-hover-fore);
    }
  }
  button:where([aria-pressed='true'], [aria-selected='true']) {
    background: var(--mm-tint);
    color: var(--mm-accent);
  }
  button:where(.primary:enabled) {
    border-color: transparent;
    background: var(--mm-accent);
    color: var(--back-content);
    font-weight: 600;
  }
  .primary:hover:enabled {
    filter: brightness(1.1);
  }
  .primary:focus-visible {
    outline-offset: 1px;
  }
  :disabled {
    background: var(--mm-off-back);
    color: var(--mm-off);
    cursor: default;
  }
  .field {
    display: grid;
    grid-template-columns: 2fr minmax(0, 3fr);
    align-items: center;
    gap: var(--pad-control-pix);
  }
  .visually-hidden {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
    white-space: nowrap;
  }
`
