import { LitElement } from 'lit'
import type { CommandOutput } from '../../lib/api/outputs.ts'
import { InputError, messageOf } from '../../lib/errors.ts'
import { defaults } from '../../lib/mash/defaults.ts'
import type { Mash } from '../../lib/mash/types.ts'
import type { Stage } from './stage.ts'

export interface ErrorDetail {
  error: unknown
  message: string
}

declare global {
  // They bubble, so any element, the document and the window may hear them.
  interface GlobalEventHandlersEventMap {
    'mm-ready': CustomEvent<object>
    'mm-change': CustomEvent<{ mash: Mash }>
    'mm-save': CustomEvent<{ mash: Mash }>
    'mm-encode': CustomEvent<{ mash: Mash; outputs: CommandOutput[] }>
    'mm-error': CustomEvent<ErrorDetail>
  }
}

/** What the editor and the player-only element have in common. Their real work loads when it is first needed. */
export abstract class MashElement extends LitElement {
  /** @internal */
  protected stage?: Stage
  private starting?: Promise<Stage>
  /** What the page has asked for and playback has yet to hear. It reads back at once, as on a `<video>`. */
  private askedTime?: { seconds: number }
  private askedPlay?: object

  /** Seconds. Setting it seeks. */
  get currentTime(): number {
    return this.askedTime?.seconds ?? this.stage?.currentTime ?? 0
  }

  set currentTime(seconds: number) {
    this.seek(seconds).catch((error) => this.report(error))
  }

  /** Seconds. */
  get duration(): number {
    return this.stage?.duration ?? 0
  }

  get paused(): boolean {
    return !this.askedPlay && !this.stage?.playback.playing
  }

  /** Opens a mash, and resolves when its first frame shows. An invalid one rejects, and changes nothing. */
  async load(mash: Mash): Promise<void> {
    await (await this.start()).load(mash)
  }

  /** A copy of the open mash. */
  toJSON(): Mash {
    return structuredClone(
      this.stage?.mash ?? { version: 1, ...defaults.mash, media: [], tracks: [{ clips: [] }] },
    )
  }

  /** Resolves when the frame of that moment shows. */
  async seek(seconds: number): Promise<void> {
    if (!Number.isFinite(seconds))
      throw new InputError(`seek: found ${seconds}, but expected a number of seconds`)
    const request = (this.askedTime = { seconds: Math.max(0, seconds) })
    const stage = await this.opened()
    if (request === this.askedTime) this.askedTime = undefined
    await stage.seek(seconds)
  }

  async play(): Promise<void> {
    const request = (this.askedPlay = {})
    const stage = await this.opened()
    if (request !== this.askedPlay) return
    this.askedPlay = undefined
    await stage.playback.play()
  }

  pause(): void {
    this.askedPlay = undefined
    this.stage?.playback.pause()
  }

  /** A PNG of the current frame at the mash's size. */
  async snapshot(): Promise<Blob> {
    return (await this.opened()).playback.snapshot()
  }

  private async opened(): Promise<Stage> {
    const stage = await this.start()
    await stage.opened()
    return stage
  }

  /** @internal */
  override connectedCallback(): void {
    super.connectedCallback()
    this.start().catch(() => {})
  }

  /** @internal */
  override disconnectedCallback(): void {
    super.disconnectedCallback()
    // An element that is only being moved is back by then.
    void this.starting?.then(
      (stage) => this.isConnected || stage.suspend(),
      () => {},
    )
  }

  /** @internal */
  protected abstract createStage(): Promise<Stage>

  /** @internal */
  protected async start(): Promise<Stage> {
    // The page's script sets its options after the import that defines this element, so wait a turn.
    this.starting ??= new Promise((resolve) => setTimeout(resolve))
      .then(async () => (this.stage = await this.createStage()))
      .catch((error) => {
        this.report(error)
        throw error
      })
    const stage = await this.starting
    stage.resume()
    return stage
  }

  /** @internal */
  emit(type: `mm-${string}`, detail: object = {}, cancelable = false): boolean {
    return this.dispatchEvent(new CustomEvent(type, { detail, cancelable, bubbles: true, composed: true }))
  }

  /** @internal */
  report(error: unknown): void {
    this.emit('mm-error', { error, message: messageOf(error) } satisfies ErrorDetail)
  }
}
