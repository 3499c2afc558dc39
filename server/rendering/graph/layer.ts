import {
  alignOutward,
  boundsOf,
  corners,
  frameBounds,
  grow,
  intersect,
  isEmpty,
} from '../../../lib/scene/geometry.ts'
import type { Layer, Rect } from '../../../lib/scene/types.ts'
import { filledRect, frameRect, isUnmasked } from '../segments/visibility.ts'
import { createPainter } from './painter.ts'
import type { SourceLayer } from './picture.ts'
import { alphaPlane, faded, toYuvaPlanes } from './pixels.ts'
import { placePicture, type Placed } from './placement.ts'
import { colorStrip, levelStrip, rawStrip } from './raw.ts'
import { combine, untilSteady, type Sheet, type Stage, type Strip } from './stage.ts'

/** A blur has faded to nothing this many sigmas out. */
const blurReach = 4.5

/** The pixels that a layer touches on any of its frames. */
function shownArea(frames: readonly Layer[], stage: Stage): Rect | undefined {
  const text = stage.assets.textPainter
  const areas = frames.map((layer) => {
    const { box, mask, fill, effects, window = stage.frame } = layer
    const filled = filledRect(layer, mask.kind === 'text' ? text.bounds(mask.text, box) : undefined)
    if (isEmpty(filled)) return filled
    const bounds = frameBounds(box, filled)
    if (fill.kind === 'source' || !effects.length) return intersect(intersect(bounds, window), stage.frame)
    // Effects on a colour read past the window, and spread past the shape.
    const spread = effects.reduce(
      (sum, effect) => sum + (effect.kind === 'blur' ? effect.sigma * blurReach : 2),
      0,
    )
    return intersect(grow(bounds, spread), stage.frame)
  })
  const touched = areas.filter((area) => !isEmpty(grow(area, -1e-3)))
  return touched.length ? alignOutward(grow(boundsOf(touched.flatMap(corners)), -1e-3), 1) : undefined
}

/** Paints a frame only when more than its opacity has changed since the one before. */
function paintedStrip(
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

/** The layer with all taken out that has no bearing on where it is transparent. */
function silhouette({ fill, ...layer }: Layer): Layer {
  if (fill.kind === 'color')
    return {
      ...layer,
      opacity: layer.opacity * fill.color[3],
      fill: { kind: 'color', color: [255, 255, 255, 1] },
    }
  if (fill.kind === 'missing') return { ...layer, fill }
  return {
    ...layer,
    effects: [],
    fill: { ...fill, time: undefined, crop: frameRect({ width: 1, height: 1 }) },
  }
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

/** One layer through a section, or undefined if it never shows. `frames` has the layer on each frame. */
export function layerSheet(frames: readonly Layer[], stage: Stage): Sheet | undefined {
  const shown = shownArea(frames, stage)
  if (!shown) return undefined
  const { step, alpha } = stage.sampling
  const region = alignOutward(shown, step)
  const { fill, mask, effects } = frames[0]!

  let picture: Placed
  if (fill.kind === 'source') picture = placePicture(frames as SourceLayer[], shown, region, stage)
  else if (mask.kind === 'text' || effects.length) {
    const strip = paintedStrip(frames, region, alpha, (rgba) => toYuvaPlanes(rgba, region, step), stage)
    return { ...strip, region, opaque: false }
  } else {
    const colors = frames.flatMap((frame) => (frame.fill.kind === 'color' ? [frame.fill.color] : []))
    picture = { ...colorStrip(colors, region, stage), region, opaque: true, drawn: region }
  }

  const shapes = frames.map(silhouette)
  if (!shapes.every((shape) => isUnmasked(shape, picture.drawn)))
    return masked(picture, paintedStrip(shapes, region, 'gray', alphaPlane, stage), stage)
  const levels = shapes.map(({ opacity }) => opacity)
  return levels.every((level) => level === 1)
    ? picture
    : masked(picture, levelStrip(levels, region, stage), stage)
}
