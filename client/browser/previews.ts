import { pathBounds } from '../../lib/mash/path.ts'
import { declaredFacts, findResource } from '../../lib/mash/sources.ts'
import type { Media } from '../../lib/mash/types.ts'
import type { Context2D, PaintHost } from '../../lib/paint/context.ts'
import { paintScene } from '../../lib/paint/scene.ts'
import { layersIn } from '../../lib/scene/scene.ts'
import type { Fonts } from '../fonts/index.ts'
import { createContext, scaledSize } from '../playback/canvas.ts'
import { Recent } from '../playback/files/recent.ts'
import { createHost } from '../playback/picture/host.ts'
import type { Editor } from '../state/editor.ts'
import { demoFrames, demoOf, drawLandscape, previewSize } from './demo.ts'
import type { Entry } from './items.ts'

type Picture = HTMLCanvasElement

const mostKept = 300
const mostAtOnce = 3
/** Part of the way through a transition, but not half way, where a dip is black. */
const stillFrame = 26
const waveformBars = 40

function fitted(image: CanvasImageSource & { width: number; height: number }): Picture {
  const size = scaledSize(image, Math.min(previewSize.width / image.width, previewSize.height / image.height))
  const context = createContext(size)
  context.imageSmoothingQuality = 'high'
  context.drawImage(image, 0, 0, size.width, size.height)
  return context.canvas
}

function shapePicture(path: string): Picture {
  const { width, height } = previewSize
  const context = createContext(previewSize)
  const bounds = pathBounds(path)
  if (!bounds) return context.canvas
  const scale = 0.76 * Math.min(width / bounds.width, height / bounds.height)
  context.setTransform(scale, 0, 0, scale, width / 2, height / 2)
  context.translate(-bounds.x - bounds.width / 2, -bounds.y - bounds.height / 2)
  context.fillStyle = '#ffffff'
  context.fill(new Path2D(path))
  return context.canvas
}

function waveformPicture(peaks: Float32Array): Picture {
  const { width, height } = previewSize
  const context = createContext(previewSize)
  const [step, loudest] = [width / (peaks.length + 2), Math.max(0.05, ...peaks)]
  context.fillStyle = '#5eead4'
  peaks.forEach((peak, index) => {
    const length = Math.max(2, (peak / loudest) * height * 0.7)
    context.fillRect((index + 1) * step, (height - length) / 2, step * 0.6, length)
  })
  return context.canvas
}

function copy(picture: Picture, canvas: HTMLCanvasElement): void {
  Object.assign(canvas, { width: picture.width, height: picture.height })
    .getContext('2d')
    ?.drawImage(picture, 0, 0)
  canvas.classList.toggle('fills', Math.abs(picture.width / picture.height - 16 / 9) < 0.1)
}

/** Paints the pictures of the items in view, a few at a time. */
export class Previews {
  readonly #pictures = new Recent<Picture>(mostKept)
  readonly #shown = new WeakMap<HTMLCanvasElement, string>()
  readonly #stop = new AbortController()
  readonly #fonts: Fonts
  readonly #host: PaintHost & { dispose(): void }
  #wanted = new Map<HTMLCanvasElement, Entry>()
  #busy = 0
  #moving?: HTMLCanvasElement | null

  constructor(private readonly editor: Editor) {
    const landscapes: Record<string, Picture> = {}
    this.#fonts = editor.sources.fonts
    this.#host = {
      ...createHost(this.#fonts.painter),
      picture: ({ source }) => ({
        ...previewSize,
        image: (landscapes[source] ??= drawLandscape(source === 'src:day' ? 'day' : 'night')),
      }),
    }
  }

  show(wanted: Map<HTMLCanvasElement, Entry>): void {
    this.#wanted = wanted
    for (const [canvas, entry] of wanted) {
      const { item, key, label } = entry
      // A file that could not be shown may get a thumbnail from the server later.
      const version = `${key} ${item.kind === 'media' ? item.media.resources?.length : label}`
      const kept = this.#pictures.get(version)
      if (this.#shown.get(canvas) === version || (!kept && this.#busy >= mostAtOnce)) continue
      this.#shown.set(canvas, version)
      if (kept) copy(kept, canvas)
      else void this.#paint(canvas, entry, version)
    }
  }

  /** Plays a transition's preview until another canvas, or none, is given. */
  animate(canvas?: HTMLCanvasElement | null): void {
    if (canvas === this.#moving) return
    this.#moving = canvas
    const entry = canvas && this.#wanted.get(canvas)
    const context = canvas?.getContext('2d') as Context2D
    if (entry?.item.kind !== 'transition' || matchMedia('(prefers-reduced-motion: reduce)').matches) return
    const sceneAt = demoOf(entry)
    const began = performance.now()
    const step = (): void => {
      const frame = Math.floor(((performance.now() - began) / 1000) * 30) + 10
      const playing = this.#moving === canvas && canvas?.isConnected && frame < demoFrames * 3
      paintScene(context, sceneAt(playing ? frame % demoFrames : stillFrame), this.#host)
      if (playing) requestAnimationFrame(step)
    }
    if (canvas?.width) step()
  }

  dispose(): void {
    this.#stop.abort()
    this.#wanted.clear()
    this.#host.dispose()
  }

  async #paint(canvas: HTMLCanvasElement, entry: Entry, version: string): Promise<void> {
    this.#busy++
    try {
      const picture = this.#pictures.set(version, await this.#pictureOf(entry))
      if (this.#shown.get(canvas) === version) copy(picture, canvas)
    } catch {
      // The item keeps its icon and label. What is wrong with its file is said when it is used.
    }
    this.#busy--
    this.show(this.#wanted)
  }

  async #pictureOf(entry: Entry): Promise<Picture> {
    const media = entry.item.kind === 'media' ? entry.item.media : undefined
    if (media?.source === 'shape') return shapePicture(media.path ?? '')
    if (media && media.source !== 'text') return this.#filePicture(media)
    const scene = demoOf(entry)(stillFrame)
    for (const { mask } of layersIn(scene.items))
      if (mask.kind === 'text') await this.#fonts.load(mask.text, { media: media ? [media] : [] })
    const context = createContext(previewSize)
    paintScene(context, scene, this.#host)
    return context.canvas
  }

  async #filePicture(media: Media): Promise<Picture> {
    const { sources, sync } = this.editor
    const { signal } = this.#stop
    const { type = media.type, duration = 0 } = declaredFacts(media) ?? {}
    if (type === 'audio')
      return waveformPicture(
        await sources.peaks(media, 0, Math.min(duration || 10, 30), waveformBars, signal),
      )
    const location = findResource(media, 'thumbnail') && (await sync.locate(media, 'thumbnail'))
    if (!location || location instanceof Blob)
      return fitted(await sources.thumbnail(media, Math.min(1, duration / 10), previewSize.height, signal))
    const response = await fetch(location.url, { ...location.init, signal })
    const bitmap = await createImageBitmap(await response.blob())
    const picture = fitted(bitmap)
    bitmap.close()
    return picture
  }
}
