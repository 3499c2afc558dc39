import { css, html, LitElement, type PropertyDeclarations, type TemplateResult } from 'lit'
import { define } from '../shell/define.ts'
import type { Playback } from '../state/editor.ts'

/**
 * A playback's picture, as large as fits this element and `--mm-screen-limit`. It needs no editor.
 *
 * @slot - Lies over the picture, at its size.
 */
export class Screen extends LitElement {
  static override properties: PropertyDeclarations = { playback: { attribute: false } }
  static override styles = css`
    :host {
      display: grid;
      place-items: center;
      container-type: size;
      direction: ltr;
    }
    div {
      position: relative;
      width: min(100cqw, 100cqh * var(--aspect), var(--mm-screen-limit, 9999px) * min(1, var(--aspect)));
      aspect-ratio: var(--aspect);
    }
    canvas {
      position: absolute;
      width: 100%;
      height: 100%;
    }
    .waiting::after {
      content: '';
      position: absolute;
      inset: auto 10px 10px auto;
      width: 16px;
      height: 16px;
      border: 3px solid #0008;
      border-top-color: #fff;
      border-radius: 50%;
      animation: turn 1s steps(8) infinite;
    }
    @keyframes turn {
      to {
        rotate: 1turn;
      }
    }
  `

  playback?: Playback

  private unwatch?: () => void

  override connectedCallback(): void {
    super.connectedCallback()
    this.requestUpdate()
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback()
    this.unwatch?.()
  }

  protected override render(): TemplateResult {
    return html`<div>${this.playback?.canvas}<slot></slot></div>`
  }

  protected override updated(): void {
    const { playback } = this
    const frame = this.renderRoot.querySelector('div')!
    this.unwatch?.()
    if (!playback || !this.isConnected) return
    const show = (): void => {
      frame.style.setProperty('--aspect', String(playback.aspect))
      frame.classList.toggle('waiting', playback.waiting)
    }
    const observer = new ResizeObserver(() =>
      playback.resize(Math.round(frame.clientWidth * devicePixelRatio)),
    )
    const unsubscribe = playback.subscribe(show)
    observer.observe(frame)
    show()
    this.unwatch = () => {
      observer.disconnect()
      unsubscribe()
    }
  }
}

define('mm-screen', Screen)
