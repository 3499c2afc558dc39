import { checkLimit, defaultLimits } from '../../lib/mash/limits.ts'
import { mashDuration, settleMash } from '../../lib/mash/settle.ts'
import { frameAt, toSeconds } from '../../lib/mash/time.ts'
import type { Mash, SettledMash } from '../../lib/mash/types.ts'
import { createPlayback } from '../playback/playback.ts'
import { createSources } from '../playback/sources.ts'
import type { Locate, Observable, Playback, Sources } from '../state/editor.ts'

export interface StageOptions {
  store: Observable & { readonly mash: SettledMash; open(mash: SettledMash): void }
  locate: Locate
  /** The mash to open unless the page loads one first. */
  first(): Promise<Mash>
  /** Adds what a valid mash names and does not hold. */
  complete?(mash: Mash): Promise<Mash>
  report(error: unknown): void
  /** Runs each time that sources and playback are made afresh. What it returns runs before they are freed. */
  started(): () => void
  /** Resolves when the picture is in the page. */
  rendered(): unknown
  /** The first mash shows. */
  ready(): void
}

/** The open mash must not change when the page changes its own object. */
async function copyOf(mash: Mash | Promise<Mash>): Promise<Mash> {
  const [given, { validateMash }] = await Promise.all([mash, import('../../lib/mash/validate.ts')])
  const json = JSON.stringify(validateMash(given))
  checkLimit(defaultLimits, 'mashBytes', new Blob([json]).size, "The mash's size in bytes")
  return JSON.parse(json) as Mash
}

/** Whether a mash is too plain to be wrong. The empty editor's is, which spares loading the validator. */
function isBlank({ id = '', label = '', type = '', source = '', ...rest }: Mash): boolean {
  const isText = [id, label, type, source].every((value) => typeof value === 'string')
  return isText && ['{}', '{"tracks":[{"clips":[]}]}'].includes(JSON.stringify(rest))
}

/** Opens mashes in order, and owns the decoders and audio that show them. */
export class Stage {
  sources!: Sources
  playback!: Playback

  private stop?: () => void
  private initial?: Promise<void>
  /** Settles when every `load` so far has. */
  private loading: Promise<unknown> = Promise.resolve()
  private asked = 0
  /** The number of the `load` that shows. The first mash is 0. */
  private shown = -1
  private announceReady = (): void => {}
  private readonly whenReady = new Promise<void>((resolve) => (this.announceReady = resolve))

  constructor(private readonly options: StageOptions) {}

  get mash(): SettledMash {
    return this.options.store.mash
  }

  /** Whether the page has loaded a mash of its own. */
  get isLoaded(): boolean {
    return this.shown > 0
  }

  get currentTime(): number {
    return toSeconds(this.playback.frame, this.mash.fps)
  }

  get duration(): number {
    return mashDuration(this.mash)
  }

  resume(): void {
    if (this.stop) return
    const { options } = this
    const before = this.playback as Playback | undefined
    this.sources = createSources(options.store, options.locate)
    this.playback = createPlayback(options.store, this.sources, options.report)
    this.stop = options.started()
    this.initial ??= this.openFirst()
    if (!before) return
    Object.assign(this.playback, { loop: before.loop, volume: before.volume })
    this.playback.seek(before.frame).catch(options.report)
  }

  /** Frees all but the edit and its history, which `resume` takes up again. */
  suspend(): void {
    if (!this.stop) return
    this.stop()
    this.stop = undefined
    this.playback.dispose()
    this.sources.dispose()
  }

  async load(mash: Mash | Promise<Mash>): Promise<void> {
    const number = ++this.asked
    const opening = (async () => this.show(await this.settle(mash), number))()
    this.loading = Promise.allSettled([this.loading, opening]).then(() => {})
    try {
      await opening
    } catch (error) {
      this.options.report(error)
      throw error
    }
  }

  /** Resolves once the mash that was last asked for shows, or has been refused. */
  async opened(): Promise<void> {
    await this.loading
    await this.whenReady
  }

  seek(seconds: number): Promise<void> {
    return this.playback.seek(frameAt(seconds, this.mash.fps))
  }

  private async settle(given: Mash | Promise<Mash>, allowMissing = false): Promise<SettledMash> {
    const mash = await copyOf(given)
    const whole = (await this.options.complete?.(mash)) ?? mash
    return this.sources.settle(whole, { allowMissing })
  }

  private async openFirst(): Promise<void> {
    let mash = this.mash
    try {
      const first = await this.options.first()
      mash = isBlank(first) ? settleMash(first, () => undefined) : await this.settle(first, true)
    } catch (error) {
      this.options.report(error)
    }
    await this.loading
    await this.show(mash, 0).catch(this.options.report)
  }

  private async show(mash: SettledMash, number: number): Promise<void> {
    if (number < this.shown) return
    const isFirst = this.shown < 0
    this.shown = number
    this.playback.pause()
    this.options.store.open(mash)
    try {
      await this.options.rendered()
      if (this.stop) await this.playback.seek(0)
    } finally {
      if (isFirst) {
        this.announceReady()
        this.options.ready()
      }
    }
  }
}
