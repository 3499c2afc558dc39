// Playback with no editor around it, for tests and benchmarks that drive it from Node.
import { settleMash } from '../../../lib/mash/settle.ts'
import { createPlayback } from '../playback.ts'
import { createSources } from '../sources.ts'

export function createRig({ width = 192 } = {}) {
  const listeners = new Set<() => void>()
  const store = {
    mash: settleMash({}, () => undefined),
    subscribe(listener) {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },
  }
  const errors: string[] = []
  const sources = createSources(store, async (media, type) => {
    const endpoint = media.resources?.find((resource) => (resource.type ?? 'raw') === type)?.request?.endpoint
    return endpoint ? { url: new URL(endpoint as string, location.href).href } : undefined
  })
  const playback = createPlayback(store, sources, (error: Error) => errors.push(error.message))
  playback.resize(width)
  document.body.append(playback.canvas)

  const set = (mash) => {
    store.mash = mash
    listeners.forEach((listener) => listener())
  }
  return {
    store,
    sources,
    playback,
    errors,
    set,
    async load(mash, options?) {
      set(await sources.settle(mash, options))
      await playback.seek(0)
    },
    /** Plays to the end, calling `onFrame` for each frame that is painted. */
    playThrough(onFrame: (frame: number) => void, rate = 1) {
      return new Promise<void>((resolve) => {
        let last = playback.frame
        const end = playback.subscribe(() => {
          if (!playback.playing) return (end(), resolve())
          if (playback.frame !== last) onFrame((last = playback.frame))
        })
        playback.play(rate)
      })
    },
    dispose() {
      playback.dispose()
      sources.dispose()
      playback.canvas.remove()
    },
  }
}

const reader = document.createElement('canvas').getContext('2d', { willReadFrequently: true })

/** The RGBA of a canvas or a PNG at points that are given as fractions of it. */
export async function colorsAt(picture: Blob | HTMLCanvasElement, points: number[][]) {
  return colorsNow(picture instanceof Blob ? await createImageBitmap(picture) : picture, points)
}

function colorsNow(image: ImageBitmap | HTMLCanvasElement, points: number[][]) {
  const { width, height } = Object.assign(reader.canvas, { width: image.width, height: image.height })
  reader.drawImage(image, 0, 0)
  return points.map(([x, y]) => [...reader.getImageData(x * width, y * height, 1, 1).data])
}

/** The number that the bars of a numbered video show on a canvas, along the line at `y`. */
export function numberOn(canvas: HTMLCanvasElement, y = 0.5): number {
  const bars = colorsNow(
    canvas,
    Array.from({ length: 12 }, (_, bit) => [(bit + 0.5) / 12, y]),
  )
  // The tests' mashes have a red background, so a frame with no picture is not taken for number 0.
  if (bars.some(([red, green]) => red - green > 100)) return NaN
  return bars.reduce((sum, [, green], bit) => sum + (green > 127 ? 2 ** bit : 0), 0)
}

export async function toBase64(data: Blob | Float32Array<ArrayBuffer>): Promise<string> {
  const files = new FileReader()
  files.readAsDataURL(new Blob([data]))
  await new Promise((resolve) => (files.onload = resolve))
  return (files.result as string).split(',')[1]
}

/** The first `seconds` of what the player would sound from `from` on, by the code that plays it. */
export async function mixDown(rig: ReturnType<typeof createRig>, seconds: number, from = 0) {
  const [{ mixOf, planOf }, { routeOf }] = await Promise.all([
    import('../sound/mix.ts'),
    import('../route.ts'),
  ])
  const { mash } = rig.store
  const fail = (error) => {
    throw error
  }
  const route = routeOf(mash, Math.round(from * mash.fps), 1, rig.playback.loop)
  const sound = route.sound(() => mixOf(mash, planOf(mash, rig.sources), rig.sources, fail))
  const samples = new Float32Array(Math.ceil(seconds * 10) * 9600)
  for (let at = 0; at < samples.length / 2; at += 4800) samples.set(await sound.read(at, at + 4800), at * 2)
  sound.close()
  return toBase64(samples)
}

export const loadExport = () => import('../../export/local/index.ts')
