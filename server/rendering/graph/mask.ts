import { contains, localRect } from '../../../lib/scene/geometry.ts'
import type { Fill, Layer, Rect } from '../../../lib/scene/types.ts'
import { frameRect, isUnmasked } from '../segments/visibility.ts'
import { paintedStrip } from './painter.ts'
import { alphaPlane } from './pixels.ts'
import { bandStrip, levelStrip } from './raw.ts'
import { combine, type Sheet, type Stage, type Strip } from './stage.ts'

const white: Fill = { kind: 'color', color: [255, 255, 255, 1] }

/** The layer with all taken out that has no bearing on where it is transparent. */
function silhouette({ fill, ...layer }: Layer, { assets }: Stage): Layer {
  if (fill.kind === 'color') return { ...layer, opacity: layer.opacity * fill.color[3], fill: white }
  if (fill.kind === 'missing') return { ...layer, fill }
  const { mask, box } = layer
  const reach = mask.kind === 'text' ? assets.textPainter.bounds(mask.text, box) : localRect(box)
  // A flat colour is painted in one pass, where a picture takes three.
  if (contains(fill.target, reach)) return { ...layer, effects: [], fill: white }
  const crop = frameRect({ width: 1, height: 1 })
  return { ...layer, effects: [], fill: { ...fill, time: undefined, raster: undefined, crop } }
}

/** How much of a layer's fill shows on each pixel of `region`, or undefined if all of it always does. */
export function maskStrip(frames: readonly Layer[], region: Rect, stage: Stage): Strip | undefined {
  const shapes = frames.map((layer) => silhouette(layer, stage))
  if (shapes.every((shape) => isUnmasked(shape, region))) {
    const levels = shapes.map(({ opacity }) => opacity)
    return levels.every((level) => level === 1) ? undefined : levelStrip(levels, region, stage)
  }
  const isBand = ({ window, ...shape }: Layer): boolean =>
    !!window && contains({ ...window, x: region.x, width: region.width }, region) && isUnmasked(shape, region)
  if (!shapes.every(isBand)) return paintedStrip(shapes, region, 'gray', alphaPlane, stage)
  const bands = shapes.map(({ opacity, window = region }) => {
    const left = window.x - region.x
    return { level: opacity, left, right: left + window.width }
  })
  return bandStrip(bands, region, stage)
}

/** Multiplies a sheet's alpha by a mask. */
export function masked(sheet: Sheet, mask: Strip, stage: Stage): Sheet {
  const own = { ...sheet, stream: sheet.opaque ? sheet.stream : sheet.stream.filter('alphaextract') }
  const alpha = sheet.opaque
    ? mask
    : combine(own, mask, (a, b) => a.filter('blend', { all_mode: 'multiply' }, b))
  const colour = { ...sheet, stream: sheet.stream.filter('format', stage.sampling.alpha) }
  return {
    ...combine(colour, alpha, (a, b) => a.filter('alphamerge', [], b)),
    region: sheet.region,
    opaque: false,
  }
}
