import { css } from 'lit'

export const dialogStyles = css`
  :host {
    display: contents;
  }
  p {
    margin: 0;
    overflow-wrap: anywhere;
  }
  form,
  .outcome {
    display: grid;
    gap: var(--pad-control-pix);
    width: 100%;
    max-width: 38em;
    margin: auto;
  }
  form {
    margin-top: 0;
  }
  fieldset,
  .fields {
    display: grid;
    gap: var(--pad-control-pix);
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
  .several fieldset {
    padding: var(--pad-content-pix);
    border: var(--border-item-stroke-pix) solid var(--mm-line);
    border-radius: var(--border-item-radius-pix);
  }
  .fields {
    padding-top: var(--pad-control-pix);
  }
  .row,
  .toggle {
    display: flex;
    align-items: center;
    gap: var(--pad-content-pix);
  }
  .toggle input {
    flex: none;
  }
  .row > :first-child {
    flex: 1;
    min-width: 0;
    overflow-wrap: anywhere;
  }
  summary {
    width: fit-content;
    padding-block: var(--pad-button-pix);
    color: var(--mm-muted);
    cursor: pointer;
  }
  form > mm-button {
    justify-self: start;
  }
  .warning {
    color: var(--mm-danger);
  }
  progress {
    width: 100%;
    height: calc(var(--height-icon) * 1.25);
  }
  .outcome h3 {
    display: flex;
    align-items: center;
    gap: var(--pad-content-pix);
    font-size: 1.25em;
  }
  .outcome h3 mm-icon {
    --height-icon: 1.3em;
    color: var(--mm-accent);
  }
  .file {
    padding: var(--pad-content-pix);
    border: var(--border-item-stroke-pix) solid var(--mm-line);
    border-radius: var(--border-item-radius-pix);
  }
  a {
    display: inline-flex;
    align-items: center;
    gap: var(--pad-button-pix);
    min-height: var(--height-button);
    padding: var(--pad-button-pix) calc(var(--pad-button-pix) * 2.5);
    border-radius: var(--border-button-radius-pix);
    background: var(--mm-accent);
    color: var(--back-content);
    font-weight: 600;
    text-decoration: none;
  }
  a:focus-visible {
    outline-offset: 1px;
  }
`
