import { css } from 'lit'

export const clipStyles = css`
  section {
    border-top: 1px solid var(--mm-line);
  }
  section > .row {
    min-height: calc(var(--height-button) + var(--pad-control-pix));
  }
  section > .rows {
    padding-bottom: calc(var(--pad-control-pix) * 1.2);
  }
  h3 {
    display: flex;
    flex: 1;
    align-self: stretch;
    min-width: 0;
  }
  h3 button {
    flex: 1;
    justify-content: start;
    padding: 0;
    border: 0;
    background: none;
    color: var(--mm-fore);
    text-align: start;
  }
  h3 mm-icon {
    color: var(--mm-muted);
  }
  [aria-expanded='false'] mm-icon {
    rotate: -90deg;
  }
  [aria-expanded='false']:dir(rtl) mm-icon {
    rotate: 90deg;
  }
  fieldset:disabled {
    color: inherit;
  }
  [type='range'] {
    display: block;
    width: 100%;
    height: 16px;
    margin-top: 2px;
    direction: ltr;
    appearance: none;
    background: linear-gradient(to right, var(--mm-accent) var(--filled), var(--mm-line) 0) center / 100% 3px
      no-repeat;
    touch-action: pan-y;
  }
  [type='range']:disabled {
    --mm-accent: var(--mm-off);
  }
  [type='range']::-webkit-slider-thumb {
    width: 12px;
    height: 12px;
    border: 2px solid var(--mm-accent);
    border-radius: 50%;
    appearance: none;
    background: var(--back-content);
  }
  [type='range']::-moz-range-thumb {
    width: 8px;
    height: 8px;
    border: 2px solid var(--mm-accent);
    border-radius: 50%;
    background: var(--back-content);
  }
  @media (pointer: coarse) {
    [type='range'] {
      height: 28px;
    }
  }
  textarea {
    width: 100%;
  }
  .strong .name {
    color: var(--mm-fore);
  }
  .card {
    padding: calc(var(--pad-control-pix) * 0.7);
    border: 1px solid var(--mm-line);
    border-radius: var(--border-item-radius-pix);
  }
  .card > .row:first-child {
    gap: 0;
  }
  .physical {
    display: flex;
    direction: ltr;
  }
  .shapes {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(34px, 1fr));
    gap: var(--pad-button-pix);
  }
  .shapes button {
    padding: 6px;
    aspect-ratio: 1;
  }
  .shapes svg {
    width: 20px;
    height: 20px;
    fill: currentColor;
  }
  .keys {
    margin-top: var(--pad-button-pix);
  }
  .keys select {
    flex: 1;
  }
`
