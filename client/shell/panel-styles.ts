import { css } from 'lit'

export const panelStyles = css`
  :host {
    display: flex;
    flex-direction: column;
    position: relative;
    box-sizing: border-box;
    min-width: 0;
    min-height: 0;
    overflow: hidden;
    border: var(--border-panel-stroke-pix) solid var(--back-chrome);
    border-radius: var(--border-panel-radius-pix);
    background: var(--back-content);
  }
  :where([data-row], [data-span]) {
    display: flex;
    min-width: 0;
    gap: var(--mm-pad);
    color: var(--mm-fore);
    font-size: var(--size-font);
  }
  :where([data-row]) {
    flex: none;
    flex-wrap: wrap;
    padding: var(--mm-pad);
    background: var(--mm-back);
  }
  :where([data-row='content']) {
    flex: 1;
    flex-wrap: nowrap;
    min-height: 0;
    padding: 0;
    gap: 0;
  }
  :where([data-span]) {
    flex-wrap: wrap;
    align-items: center;
    min-height: max(var(--height-button), var(--height-control));
  }
  :where([data-span='center']) {
    flex: 1 1 auto;
    justify-content: center;
  }
  :where([data-span='right']) {
    justify-content: end;
    margin-inline-start: auto;
  }
  :where([data-row='content'] > [data-span]) {
    position: relative;
    flex: 0 1 var(--size-aside-pix);
    flex-flow: column;
    align-items: stretch;
    justify-content: start;
    min-height: 0;
    padding: var(--mm-pad);
    overflow: auto;
  }
  :where([data-row='content'] > [data-span='center']) {
    flex: 1 1 40%;
  }
`
