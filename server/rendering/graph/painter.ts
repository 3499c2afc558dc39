import type { Canvas } from '@napi-rs/canvas'
import type { Context2D, PaintHost, Picture } from '../../../lib/paint/context.ts'
import { paintLayer } from '../../../lib/paint/layer.ts'
import type { Layer, Rect, Size } from '../../../lib/scene/types.ts'
import { readStill } from '../../media/still.ts'
import type { Assets } from '../assets.ts'
import { faded } from './pixels.ts'
import { rawStrip } from './raw.ts'
import { untilSteady, type Stage, type Strip } from './stage.ts'

const largestMaskSide = 4096

/**
 * Paints the frames of one layer with Skia, giving premultiplied RGBA of `region` that lasts until the next call.
 * A source is painted as plain white, which makes the layer's mask.
 */
async function createPainter(
  frames: readonly Layer[],
  region: Rect,
  assets: Assets,
): Promise<(layer: Layer) => Uint8Array> {
  const { createCanvas, ImageData, Path2D } = await import('@napi-rs/canvas')
  const pictureOf = (rgba: Uint8Array, { width, height }: Size): Picture => {
    const image = createCanvas(width, height)
    image.getContext('2d').putImageData(new ImageData(new Uint8ClampedArray(rgba), width, height), 0, 0)
    return { image, width, height }
  }

  const { mask } = frames[0]!
  const white = pictureOf(new Uint8Array(4 * 4 * 4).fill(255), { width: 4, height: 4 })
  let stencil: Picture | undefined
  if (mask.kind === 'image') {
    const file = assets.file(mask.source)
    const side = (name: keyof Size): number =>
      Math.ceil(Math.min(largestMaskSide, Math.max(1, ...frames.map(({ box }) => box[name]))))
    const size = { width: side('width'), height: side('height') }
    stencil = pictureOf(await readStill(file, { size }), size)
  }

  const scratches = new Map<string, Canvas>()
  const cleared = (purpose: string, { width, height }: Size): Canvas => {
    const canvas = scratches.get(purpose) ?? createCanvas(width, height)
    scratches.set(purpose, canvas)
    const context = canvas.getContext('2d')
    context.resetTransform()
    context.clearRect(0, 0, width, height)
    return canvas
  }
  const host: PaintHost = {
    scratch: (purpose, size) => cleared(purpose, size).getContext('2d') as Context2D,
    path: (data) => new Path2D(data),
    picture: (wanted) => ('crop' in wanted ? white : stencil),
    text: assets.textPainter,
  }
  return (layer) => {
    const canvas = cleared('result', region)
    const context = canvas.getContext('2d')
    context.translate(-region.x, -region.y)
    paintLayer(context as Context2D, layer, host)
    return canvas.data()
  }
}

/** Paints a frame only when more than its opacity has changed since the one before. */
export function paintedStrip(
  frames: readonly Layer[],
  region: Rect,
  format: string,
  toPlanes: (rgba: Uint8Array) => Uint8Array,
  stage: Stage,
): Strip {
  let painter: ReturnType<typeof createPainter> | undefined
  let latest: { look: string; planes: Uint8Array } | undefined
  const paint = async ({ opacity, ...rest }: Layer): Promise<Uint8Array> => {
    const look = JSON.stringify(rest)
    painter ??= createPainter(frames, region, stage.assets)
    if (latest?.look !== look) latest = { look, planes: toPlanes((await painter)({ ...rest, opacity: 1 })) }
    return faded(latest.planes, region.width * region.height, opacity)
  }
  return rawStrip(untilSteady(frames), paint, { format, size: region, fps: stage.fps })
}
