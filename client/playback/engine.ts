import { messageOf } from '../../lib/errors.ts'
import { frameCount } from '../../lib/mash/settle.ts'
import type { SettledMash } from '../../lib/mash/types.ts'
import type { Sources } from '../state/editor.ts'
import { createContext, encodeCanvas, fitCanvas, scaledSize } from './canvas.ts'
import { Detail } from './picture/detail.ts'
import { Stage, type Cue, type Prepared } from './picture/stage.ts'
import type { Transport } from './playback.ts'
import { routeOf, type Route } from './route.ts'
import { mixOf, planOf } from './sound/mix.ts'
import { Speaker, wallClock, type Clock } from './sound/speaker.ts'
import type { MashHolder } from './sources.ts'

/** Milliseconds after which a wait is shown, and after which a newer request need not wait for an older. */
const patience = 400
/** A picture that is this many seconds late stops the clock, rather than lose more frames. */
const mostLateness = 0.6
/** Shuttling faster than this, or backwards, is silent. */
const fastestSound = 4

const sleep = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds))

/** The next animation frame, or a moment later in a hidden page, which has none. */
function nextTick(): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      clearTimeout(timer)
      cancelAnimationFrame(request)
      resolve()
    }
    const timer = setTimeout(done, 100)
    const request = requestAnimationFrame(done)
  })
}

/** Makes the canvas and the speakers follow the transport. It does one thing at a time; the latest request wins. */
export class Engine {
  readonly #stage: Stage
  readonly #context: CanvasRenderingContext2D
  readonly #reported = new Set<string>()
  /** Callers who wait for the next frame that is begun. */
  #waiters: (() => void)[] = []
  #snapshots: (() => Promise<void>)[] = []
  #interrupted = false
  #stale = false
  #working = false
  #disposed = false
  #clock?: Clock
  #abandon?: () => void

  constructor(
    private readonly transport: Transport,
    private readonly store: MashHolder,
    private readonly sources: Sources,
    private readonly report: (error: unknown) => void,
  ) {
    this.#stage = new Stage(sources)
    this.#context = transport.canvas.getContext('2d')!
  }

  /** Resolves when the picture is up to date. `interrupt` says that the transport changed, not just the mash. */
  update(interrupt: boolean): Promise<void> {
    this.#stale = true
    if (interrupt) {
      this.#interrupted = true
      this.#clock?.stop()
      this.#abandon?.()
    }
    return new Promise((resolve) => {
      this.#waiters.push(resolve)
      void this.#work()
    })
  }

  levels(): [number, number] {
    return this.#clock instanceof Speaker ? this.#clock.levels() : [0, 0]
  }

  snapshot(): Promise<Blob> {
    const { mash } = this.store
    const frame = this.#shownFrame(mash)
    // While playing, the player's decoders are past this frame and must go on.
    const take = async (stage: Stage): Promise<Blob> => {
      const context = createContext(mash, { willReadFrequently: true })
      const prepared = await stage.prepare(mash, frame, { need: 'exact' })
      this.#tell(prepared)
      prepared.paint(context)
      return encodeCanvas(context.canvas)
    }
    if (this.transport.playing || this.#disposed) {
      const stage = new Stage(this.sources)
      return take(stage).finally(() => stage.dispose())
    }
    return new Promise((resolve, reject) => {
      this.#snapshots.push(() => take(this.#stage).then(resolve, reject))
      void this.#work()
    })
  }

  dispose(): void {
    this.#disposed = true
    void this.update(true)
  }

  async #work(): Promise<void> {
    if (this.#working) return
    this.#working = true
    // Requests that are made together are served once.
    await Promise.resolve()
    while (this.#snapshots.length || (!this.#disposed && (this.#stale || this.transport.playing))) {
      const snapshot = this.#snapshots.shift()
      try {
        if (snapshot) await snapshot()
        else if ((await this.#showStill()) && this.transport.playing && !this.#interrupted) await this.#play()
      } catch (error) {
        this.#finish(this.transport.frame)
        this.#release(this.#waiters.length)
        this.#stale = false
        this.report(error)
      }
    }
    this.#working = false
    if (!this.#disposed) return
    this.#stage.dispose()
    this.#release(this.#waiters.length)
  }

  #shownFrame(mash: SettledMash): number {
    return Math.max(0, Math.min(this.transport.frame, frameCount(mash) - 1))
  }

  /** False when it was given up for a newer request. */
  async #showStill(): Promise<boolean> {
    this.#interrupted = this.#stale = false
    const { mash } = this.store
    const served = this.#waiters.length
    const cue = this.#cue(mash)
    const prepared = await this.#prepare(mash, this.#shownFrame(mash), cue)
    if (!prepared) return false
    this.#paint(mash, prepared, cue)
    this.#release(served)
    return true
  }

  async #play(): Promise<void> {
    const { transport, store } = this
    let { mash } = store
    if (!frameCount(mash)) return this.#finish(0)
    const route = routeOf(mash, transport.frame, transport.rate, transport.loop)
    this.#stage.scout(mash, route, 0, this.#cue(mash))
    const clock = await this.#startClock(mash, route)
    const detail = new Detail(route.stepSeconds)
    const stepNow = (): number => clock.elapsed() / route.stepSeconds
    try {
      for (let step = 0; !this.#interrupted;) {
        const served = this.#waiters.length
        if (this.#stale && this.#waiters.length) {
          const edited = store.mash
          if (
            edited.fps !== mash.fps ||
            edited.range !== mash.range ||
            frameCount(edited) !== frameCount(mash)
          )
            return
          if (clock instanceof Speaker) clock.replace(this.#soundOf(edited, route))
          mash = edited
        }
        this.#stale = false

        // A frame or two of lateness is made up for; beyond that, frames are dropped.
        step = Math.max(step + 1, Math.floor(stepNow()) - 1)
        const frame = route.frameAt(step)
        const cue = {
          ...this.#cue(mash, detail.scale),
          due: step * route.stepSeconds,
          live: transport.rate > 0,
        }
        const began = clock.elapsed()
        const prepared = frame === undefined ? undefined : await this.#prepare(mash, frame, cue)
        const tooLate = clock.elapsed() - began > mostLateness
        if (frame !== undefined) this.#stage.scout(mash, route, step, cue)
        // Half a refresh early is as near as a screen can come.
        do {
          await nextTick()
          this.#setWaiting(clock.starved ?? false)
        } while (!this.#interrupted && stepNow() + 0.008 / route.stepSeconds < step)
        if (this.#interrupted) return
        if (frame === undefined || !prepared) return this.#finish(transport.rate > 0 ? frameCount(mash) : 0)

        detail.time(() => this.#paint(mash, prepared, cue))
        transport.frame = frame
        if (clock instanceof Speaker) clock.setVolume(transport.volume)
        transport.notify()
        this.#release(served)
        if (tooLate && transport.rate === 1) return
      }
    } finally {
      clock.stop()
      this.#clock = undefined
    }
  }

  async #startClock(mash: SettledMash, route: Route): Promise<Clock> {
    const { audio, rate, volume } = this.transport
    const audible = audio && rate > 0 && rate <= fastestSound
    // Without leave to make sound, or a device to make it on, the picture plays alone.
    if (audible && audio.state !== 'running')
      await Promise.race([audio.resume().catch(() => {}), sleep(patience)])
    if (!audible || audio.state !== 'running') return wallClock()
    const speaker = new Speaker(audio, this.#soundOf(mash, route), (error) => {
      this.#finish(this.transport.frame)
      this.report(error)
    })
    this.#clock = speaker
    if (!this.#interrupted) await this.#patiently(speaker.start(volume))
    return speaker
  }

  #soundOf(mash: SettledMash, route: Route): () => ReturnType<Route['sound']> {
    return () => {
      const plan = planOf(mash, this.sources)
      return route.sound(() => mixOf(mash, plan, this.sources, (error) => this.#reportOnce(error)))
    }
  }

  #prepare(mash: SettledMash, frame: number, cue: Cue): Promise<Prepared | undefined> {
    return this.#patiently(this.#stage.prepare(mash, frame, cue))
  }

  /** Shows that slow work is being waited for, and gives it up once it is both slow and overtaken. */
  async #patiently<Result>(work: Promise<Result>): Promise<Result | undefined> {
    let timer: ReturnType<typeof setTimeout> | undefined
    const overtaken = new Promise<undefined>((resolve) => {
      timer = setTimeout(() => {
        this.#setWaiting(true)
        this.#abandon = () => (timer ??= setTimeout(resolve, patience, undefined))
        timer = undefined
        if (this.#interrupted) this.#abandon()
      }, patience)
    })
    try {
      return await Promise.race([work, overtaken])
    } finally {
      clearTimeout(timer)
      this.#abandon = undefined
      this.#setWaiting(false)
    }
  }

  #cue({ width }: SettledMash, detail = 1): Cue {
    return { need: 'preview', scale: detail * Math.min(1, this.transport.shownWidth / width) }
  }

  #paint(mash: SettledMash, prepared: Prepared, { scale = 1 }: Cue): void {
    fitCanvas(this.transport.canvas, scaledSize(mash, scale))
    prepared.paint(this.#context)
    this.#tell(prepared)
  }

  #tell({ faults, warnings }: Prepared): void {
    for (const fault of [...faults, ...warnings.map((warning) => new Error(warning))]) this.#reportOnce(fault)
  }

  #reportOnce(error: unknown): void {
    if (this.#disposed || this.#reported.has(messageOf(error))) return
    this.#reported.add(messageOf(error))
    this.report(error)
  }

  #release(count: number): void {
    for (const resolve of this.#waiters.splice(0, count)) resolve()
  }

  #setWaiting(waiting: boolean): void {
    if (waiting === this.transport.waiting) return
    this.transport.waiting = waiting
    this.transport.notify()
  }

  #finish(frame: number): void {
    Object.assign(this.transport, { frame, playing: false, rate: 1 })
    this.#interrupted = this.#stale = true
    this.transport.notify()
  }
}
