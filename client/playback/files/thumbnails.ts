import { declaredFacts, findResource } from '../../../lib/mash/sources.ts'
import type { Rect } from '../../../lib/scene/types.ts'
import { createContext, scaledSize } from '../canvas.ts'
import type { Library } from './library.ts'
import { Recent } from './recent.ts'
import type { Drawable, FrameReader, Lease, Origin } from './types.ts'

const mostThumbnails = 400
/** Milliseconds for which a decoder is kept, since a filmstrip's pictures are asked for one after another. */
const linger = 1500

function shrink({ image }: Drawable, area: Rect, height: number): HTMLCanvasElement {
  const size = scaledSize(area, height / area.height)
  const context = createContext(size, { willReadFrequently: true })
  context.imageSmoothingQuality = 'high'
  context.drawImage(image, area.x, area.y, area.width, area.height, 0, 0, size.width, size.height)
  return context.canvas
}

/** Makes small pictures one at a time, so that they take one decoder from the player at most. */
export class Thumbnails {
  readonly #made = new Recent<HTMLCanvasElement>(mostThumbnails)
  #queue: Promise<unknown> = Promise.resolve()
  #held?: { lease: Lease; reader: FrameReader }
  #timer?: ReturnType<typeof setTimeout>

  constructor(private readonly library: Library) {}

  async get(
    origin: Origin,
    seconds: number,
    height: number,
    signal?: AbortSignal,
  ): Promise<HTMLCanvasElement> {
    const time = origin.media?.type === 'image' ? 0 : Math.max(0, seconds)
    const key = `${origin.id} ${time.toFixed(3)} ${height}`
    const made = this.#made.get(key)
    if (made) return made
    const making = this.#queue.then(async () => {
      signal?.throwIfAborted()
      const prepared =
        this.#made.get(key) ?? (await this.#prepared(origin, time, height).catch(() => undefined))
      return this.#made.set(key, prepared ?? (await this.#decoded(origin, time, height)))
    })
    this.#queue = making.catch(() => {})
    return making
  }

  dispose(): void {
    this.#letGo()
    this.#made.clear()
  }

  /** From the server's filmstrip or thumbnail, where that is near enough in time and large enough. */
  async #prepared(origin: Origin, time: number, height: number): Promise<HTMLCanvasElement | undefined> {
    const type = findResource(origin.media, 'filmstrip') ? 'filmstrip' : 'thumbnail'
    const decoded = findResource(origin.media, type)?.decoded
    const isMoving = type === 'thumbnail' && origin.media?.type === 'video'
    if (!decoded || isMoving || Number(decoded.height) < height * 0.7) return undefined
    const { count = 1, interval = 1 } = decoded as Record<string, number>
    const lease = await this.library.openResource(origin, type)
    try {
      const strip = await lease.file.frames!().frameAt(0)
      const width = strip.width / count
      const x = Math.min(count - 1, Math.floor(time / interval)) * width
      return shrink(strip, { x, y: 0, width, height: strip.height }, height)
    } finally {
      lease.release()
    }
  }

  async #decoded(origin: Origin, time: number, height: number): Promise<HTMLCanvasElement> {
    const facts = declaredFacts(origin.media) ?? (await this.library.facts(origin))
    if (facts.type === 'audio') throw new Error(`${origin.name} has no picture`)
    const lease = await this.library.open(origin, 'preview')
    clearTimeout(this.#timer)
    if (this.#held?.lease.file === lease.file) lease.release()
    else {
      this.#letGo()
      this.#held = { lease, reader: lease.file.frames!() }
    }
    try {
      const picture = await this.#held.reader.frameAt(time, { size: { width: 0, height } })
      this.#timer = setTimeout(() => this.#letGo(), linger)
      return shrink(picture, { ...picture, x: 0, y: 0 }, height)
    } catch (error) {
      this.#letGo()
      throw error
    }
  }

  #letGo(): void {
    clearTimeout(this.#timer)
    this.#held?.reader.close()
    this.#held?.lease.release()
    this.#held = undefined
  }
}
