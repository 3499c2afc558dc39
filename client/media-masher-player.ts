import { css, type PropertyDeclarations, type PropertyValues } from 'lit'
import { defaultUrls } from './plugins/options.ts'
import { define } from './shell/define.ts'
import { MashElement } from './shell/mash-element.ts'
import type { Stage } from './shell/stage.ts'
import type { Viewer } from './shell/viewer.ts'

export type { Mash } from '../lib/mash/types.ts'

/**
 * Shows a mash, and loads none of the editor.
 *
 * @tagname media-masher-player
 * @csspart controls - The bar that `controls` shows.
 * @fires mm-ready - The first frame shows.
 * @fires mm-error - Something failed. `detail.message` says what, and `detail.error` is the cause.
 */
export class MediaMasherPlayerElement extends MashElement {
  /** @internal */
  static override properties: PropertyDeclarations = {
    src: {},
    phrases: {},
    controls: { type: Boolean },
    loop: { type: Boolean },
    muted: { type: Boolean },
  }
  /** @internal */
  static override styles = css`
    :host {
      display: block;
      position: relative;
      overflow: hidden;
      background: #000;
      color: #fff;
    }
    :host([hidden]) {
      display: none;
    }
    .picture {
      width: 100%;
      height: 100%;
      aspect-ratio: 16 / 9;
    }
    canvas {
      position: absolute;
      inset: 0;
      width: 100%;
      height: 100%;
      object-fit: contain;
    }
    [part='controls'] {
      position: absolute;
      inset: auto 0 0;
      display: flex;
      align-items: center;
      gap: 8px;
      padding: 14px 12px 4px 4px;
      background: linear-gradient(transparent, #000b 40%);
      font:
        13px system-ui,
        sans-serif;
      font-variant-numeric: tabular-nums;
      direction: ltr;
      transition: opacity 0.2s;
    }
    @media (hover: hover) {
      :host(:not(:hover)) .playing:not(:has(:focus-visible)) {
        opacity: 0;
      }
    }
    button {
      width: 36px;
      height: 36px;
      padding: 8px;
      border: 0;
      background: none;
      color: inherit;
      fill: currentColor;
      cursor: pointer;
    }
    input {
      flex: 1;
      min-width: 0;
      accent-color: currentColor;
    }
  `

  /** The URL of a mash. The paths in it are resolved against that URL. */
  src = ''
  /** The URL of a record of phrases, which name the controls. */
  phrases = defaultUrls.phrases
  /** Shows a play button, a scrubber and the time. */
  controls = false
  loop = false
  muted = false

  private viewer?: Viewer

  /** @internal */
  protected override async createStage(): Promise<Stage> {
    this.viewer = (await import('./shell/viewer.ts')).createViewer(this)
    return this.viewer.stage
  }

  /** @internal */
  protected override willUpdate(changes: PropertyValues): void {
    if (changes.has('src')) this.viewer?.openSource()
  }

  /** @internal */
  protected override render(): unknown {
    return this.viewer?.render()
  }
}

define('media-masher-player', MediaMasherPlayerElement)

declare global {
  interface HTMLElementTagNameMap {
    'media-masher-player': MediaMasherPlayerElement
  }
}
