import { css, html, type TemplateResult } from 'lit'
import { frameCount } from '../../lib/mash/settle.ts'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'
import { styleMap } from '../shell/style-map.ts'
import { timecode } from './timecode.ts'

// These two change on every frame, so they are apart from the panel.

/** The playhead's time and the mash's length. */
export class Time extends EditorElement {
  static override styles = css`
    :host {
      position: relative;
      direction: ltr;
      font-variant-numeric: tabular-nums;
      font-size: 0.92em;
      white-space: nowrap;
    }
    /* Contained, so that a new time does not lay out the whole editor again. */
    div {
      position: absolute;
      inset: 0;
      contain: size layout;
    }
    .room {
      visibility: hidden;
    }
    div span {
      color: var(--mm-muted);
    }
  `

  protected override connected(): void {
    this.role = 'timer'
    this.watch(this.editor.playback)
    this.watch(this.editor.store)
  }

  protected override render(): TemplateResult {
    const { store, playback } = this.editor
    const { fps } = store.mash
    this.ariaLabel = this.phrase('currentTime')
    const length = timecode(frameCount(store.mash), fps)
    const after = playback.rate === 1 ? `/ ${length}` : `${playback.rate}×`
    return html`<span class="room">${length} / ${length}</span>
      <div>${timecode(playback.frame, fps)} <span>${after}</span></div>`
  }
}

const floorDecibels = -54
/** The share of the meter that a bar falls in a second. */
const fallRate = 1.5

/** The peak level of each channel of the mix. A bar turns red when it clips. */
export class Meter extends EditorElement {
  static override styles = css`
    :host {
      display: flex;
      gap: 1px;
      height: var(--height-icon);
    }
    i {
      width: 3px;
      border-radius: 1px;
      background: linear-gradient(to top, var(--color) var(--level), var(--mm-line) 0);
    }
  `

  private shares = [0, 0]
  private shownAt = 0

  protected override connected(): void {
    this.role = 'meter'
    this.ariaValueMin = String(floorDecibels)
    this.ariaValueMax = '0'
    this.watch(this.editor.playback)
  }

  protected override render(): unknown {
    const { playback } = this.editor
    const fall = playback.playing ? ((performance.now() - this.shownAt) / 1000) * fallRate : Infinity
    this.shownAt = performance.now()
    this.shares = playback
      .levels()
      .map((peak, side) =>
        Math.max(0, this.shares[side]! - fall, 1 - (20 * Math.log10(peak)) / floorDecibels),
      )
    const label = this.phrase('soundLevel')
    if (this.title !== label) this.title = this.ariaLabel = label
    this.ariaValueNow = String(Math.round(Math.max(0, 1 - Math.max(...this.shares)) * floorDecibels))
    return this.shares.map((share) => {
      const color = share >= 1 ? 'var(--mm-danger)' : 'var(--mm-accent)'
      return html`<i style=${styleMap({ '--level': `${share * 100}%`, '--color': color })}></i>`
    })
  }
}

define('mm-time', Time)
define('mm-meter', Meter)
