import { InputError } from '../../../lib/errors.ts'
import type { FactsOf, SettledMash, SourceKey } from '../../../lib/mash/types.ts'
import { paintScene } from '../../../lib/paint/scene.ts'
import { layersIn, sceneAt } from '../../../lib/scene/scene.ts'
import type { Layer, Scene } from '../../../lib/scene/types.ts'
import type { Sources } from '../../state/editor.ts'
import { scaledSize } from '../canvas.ts'
import type { Drawable, Need } from '../files/types.ts'
import { resolveSource } from '../sources.ts'
import { createHost } from './host.ts'
import { Readers, type Due, type Request } from './readers.ts'
import { freshWants, wantKey, wantsOf, type Want } from './wants.ts'

/** Seconds of playing ahead in which cuts are made ready. */
const lookAhead = 1.5
/** A source that jumps by more seconds than this from one frame to the next has been cut. */
const longestStep = 0.5

/** One frame with all that it shows at hand. It is good until the stage prepares another. */
export interface Prepared {
  paint(context: CanvasRenderingContext2D): void
  /** Why something in it is shown as missing. */
  faults: unknown[]
  /** What is amiss with its fonts. */
  warnings: string[]
}

export interface Cue {
  need: Exclude<Need, 'sound'>
  /** Canvas pixels to a frame pixel. */
  scale?: number
  due?: Due
  /** Whether time is passing on a real clock. */
  live?: boolean
}

/** Frames in the order in which they will be wanted; `frameAt` is undefined past the last. */
export interface Course {
  stepSeconds: number
  frameAt(step: number): number | undefined
}

function withMissing(scene: Scene, missing: ReadonlySet<SourceKey>): Scene {
  const mark = (layer: Layer): Layer =>
    layer.fill.kind === 'source' && missing.has(layer.fill.source)
      ? { ...layer, fill: { kind: 'missing', source: layer.fill.source } }
      : layer
  const items = scene.items.map((item) =>
    item.kind === 'layer' ? mark(item) : { ...item, from: item.from.map(mark), to: item.to.map(mark) },
  )
  return { ...scene, items }
}

/** Gathers the pictures and fonts of a frame and paints it. The player, snapshots and the export all draw here. */
export class Stage {
  readonly #readers = new Readers()
  readonly #host: ReturnType<typeof createHost>
  #round = 0
  #scouted?: { mash: SettledMash; course: Course; step: number; wants: Want[] }
  #disposed = false

  constructor(private readonly sources: Sources) {
    this.#host = createHost(sources.fonts.painter)
  }

  async prepare(mash: SettledMash, frame: number, cue: Cue): Promise<Prepared> {
    const round = ++this.#round
    const scene = await this.#sceneAt(mash, frame)
    const pictures = new Map<string, Drawable>()
    const faults = new Map<SourceKey, unknown>()
    const warnings = this.#loadFonts(mash, scene)

    for (let again = true; again && round === this.#round;) {
      again = false
      const opened = await Promise.all(
        wantsOf(scene).map((want) =>
          this.#request(mash, want, cue).catch((error: unknown) => void faults.set(want.source, error)),
        ),
      )
      const requests = opened.filter((request) => request !== undefined)
      if (round !== this.#round) requests.forEach(({ lease }) => lease.release())
      else
        await Promise.all(
          this.#readers.read(requests, cue.due, cue.live ?? false).map(async (reading, index) => {
            const { want, lease } = requests[index]!
            try {
              pictures.set(wantKey(want), await reading)
            } catch (error) {
              again = round === this.#round && lease.fail(error)
            }
          }),
        )
    }

    const shown = faults.size ? withMissing(scene, new Set(faults.keys())) : scene
    for (const { fill } of layersIn(scene.items)) {
      const fault = fill.kind === 'missing' && this.sources.faultOf(resolveSource(mash, fill.source))
      if (fault) faults.set(fill.source, new InputError(fault, 'missing_media'))
    }
    return {
      faults: [...faults.values()],
      warnings: await warnings,
      paint: (context) =>
        paintScene(context, shown, { ...this.#host, picture: (want) => pictures.get(wantKey(want)) }),
    }
  }

  /** Starts decoding at the cuts that follow `step`, so that their first frames are there when they are due. */
  scout(mash: SettledMash, course: Course, step: number, cue: Cue): void {
    const sceneOf = (frame: number): Scene => sceneAt(mash, frame, this.#factsIn(mash))
    const last = this.#scouted
    const goesOn = last?.mash === mash && last.course === course && last.step >= step
    const scouted = goesOn ? last : { mash, course, step, wants: wantsOf(sceneOf(course.frameAt(step) ?? 0)) }
    this.#scouted = scouted
    // One cut a call, so that the frames on show are not starved.
    while ((scouted.step - step) * course.stepSeconds < lookAhead && this.#readers.canWait) {
      const frame = course.frameAt(scouted.step + 1)
      if (frame === undefined) return
      const due = ++scouted.step * course.stepSeconds
      const scene = sceneOf(frame)
      const wants = wantsOf(scene)
      const fresh = freshWants(scouted.wants, wants, longestStep)
      scouted.wants = wants
      void this.#loadFonts(mash, scene)
      for (const want of fresh)
        this.#request(mash, want, cue).then(
          (request) =>
            this.#disposed || this.#scouted !== scouted
              ? request.lease.release()
              : this.#readers.preroll(request, due),
          () => {},
        )
      if (fresh.length) return
    }
  }

  dispose(): void {
    this.#disposed = true
    this.#round++
    this.#readers.dispose()
    this.#host.dispose()
  }

  #factsIn(mash: SettledMash): FactsOf {
    return (source) => this.sources.factsOf(resolveSource(mash, source))
  }

  async #sceneAt(mash: SettledMash, frame: number): Promise<Scene> {
    const scene = sceneAt(mash, frame, this.#factsIn(mash))
    const unknown = layersIn(scene.items).flatMap(({ fill }) =>
      fill.kind === 'missing' ? [fill.source] : [],
    )
    if (!unknown.length) return scene
    await Promise.all(unknown.map((source) => this.sources.learn(resolveSource(mash, source))))
    return sceneAt(mash, frame, this.#factsIn(mash))
  }

  async #request(mash: SettledMash, want: Want, { need, scale = 1 }: Cue): Promise<Request & { want: Want }> {
    const manner = { exact: need === 'exact', size: want.size && scaledSize(want.size, scale) }
    return {
      want,
      manner,
      time: want.time ?? 0,
      lease: await this.sources.open(resolveSource(mash, want.source), need),
    }
  }

  async #loadFonts(mash: SettledMash, scene: Scene): Promise<string[]> {
    const texts = layersIn(scene.items).flatMap(({ mask }) => (mask.kind === 'text' ? [mask.text] : []))
    return (await Promise.all(texts.map((text) => this.sources.fonts.load(text, mash)))).flat()
  }
}
