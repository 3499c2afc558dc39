import { css, unsafeCSS } from 'lit'
import { coreVariables, declarations } from '../theme/core.ts'

export const frameStyles = css`
  :host {
    ${unsafeCSS(declarations(coreVariables))}
    --mm-light-mash: initial;
    display: block;
    position: relative;
    flex-grow: 1;
    box-sizing: border-box;
    min-width: 0;
    padding: var(--pad-panel-pix);
    gap: var(--pad-panel-pix);
    container: media-masher / size;
    contain-intrinsic-size: calc(1100px - 2 * var(--pad-panel-pix)) calc(720px - 2 * var(--pad-panel-pix));
    color: var(--fore-content);
    color-scheme: light dark;
    font:
      var(--size-font) / 1.3 system-ui,
      sans-serif;
    text-align: start;
    outline: none;
    -webkit-tap-highlight-color: transparent;
  }
  :host([hidden]) {
    display: none;
  }
  :host([data-light-mash]) {
    --mm-light-mash: var(--mm-nothing,);
  }
  .panels {
    position: absolute;
    inset: 0;
    display: grid;
    grid-template:
      'browser player inspector' minmax(260px, 7fr)
      'timeline timeline inspector' minmax(180px, 5fr)
      / minmax(0, 1fr) auto auto;
    gap: inherit;
    padding: inherit;
    overflow: auto;
  }
  div[part] {
    display: grid;
    min-height: 0;
    overflow: auto;
  }
  [part='browser'] {
    grid-area: browser;
  }
  [part='timeline'] {
    grid-area: timeline;
  }
  [part='player'] {
    grid-area: player;
    width: calc(var(--size-player-pix) + 2 * (var(--pad-content-pix) + var(--border-panel-stroke-pix)));
    min-width: 300px;
    max-width: calc(100cqw - var(--size-aside-pix) - 2 * var(--pad-panel-pix) - 240px);
  }
  [part='inspector'] {
    grid-area: inspector;
    width: var(--size-aside-pix);
  }
  @container media-masher (width < 860px) {
    .panels {
      grid-template:
        'player player' minmax(320px, 4fr)
        'timeline timeline' minmax(250px, 3fr)
        'browser inspector' minmax(340px, 4fr)
        / minmax(0, 1fr) auto;
    }
    [part='player'] {
      width: auto;
      min-width: 0;
      max-width: none;
    }
  }
  @container media-masher (width < 560px) {
    .panels {
      grid-template:
        'player' 330px
        'timeline' 320px
        'browser' 320px
        'inspector' auto
        / minmax(0, 1fr);
      gap: calc(var(--pad-panel-pix) * 0.4);
      padding: calc(var(--pad-panel-pix) * 0.4);
    }
    [part='inspector'] {
      width: auto;
      height: 420px;
    }
  }
`
