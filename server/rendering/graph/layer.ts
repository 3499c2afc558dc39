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
import { filledRect } from '../segments/visibility.ts'
import { masked, maskStrip } from './mask.ts'
import { paintedStrip } from './painter.ts'
import type { SourceLayer } from './picture.ts'
import { toYuvaPlanes } from './pixels.ts'
import { placePicture } from './placement.ts'
import { colorStrip } from './raw.ts'
import type { Sheet, Stage } from './stage.ts'
import { travelOf } from './travel.ts'

/** A blur has faded to nothing this many sigmas out. */
const blurReach = 4.5
/** The most area that a travelling sheet may have, to that of its path. A rigid one needs no resampling or repainting. */
const travelAllowance = 0.9
const rigidAllowance = 3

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

function sheetOn(shown: Rect, frames: readonly Layer[], stage: Stage): Sheet {
  const { step, alpha } = stage.sampling
  const region = alignOutward(shown, step)
  const { fill, mask, effects } = frames[0]!

  let picture: Sheet
  if (fill.kind === 'source') picture = placePicture(frames as SourceLayer[], region, stage)
  else if (mask.kind === 'text' || effects.length) {
    const strip = paintedStrip(frames, region, alpha, (rgba) => toYuvaPlanes(rgba, region, step), stage)
    return { ...strip, region, opaque: false }
  } else {
    const colors = frames.flatMap((frame) => (frame.fill.kind === 'color' ? [frame.fill.color] : []))
    picture = { ...colorStrip(colors, region, stage), region, opaque: true }
  }

  const alphas = maskStrip(frames, region, stage)
  return alphas ? masked(picture, alphas, stage) : picture
}

/** One layer through a section, or undefined if it never shows. `frames` has the layer on each frame. */
export function layerSheet(frames: readonly Layer[], stage: Stage): Sheet | undefined {
  const shown = shownArea(frames, stage)
  if (!shown) return undefined
  const travel = travelOf(frames, stage)
  if (travel) {
    const along = { ...stage, frame: travel.view }
    const own = shownArea(travel.frames, along)
    const worthUpTo = shown.width * shown.height * (travel.isRigid ? rigidAllowance : travelAllowance)
    if (own && own.width * own.height <= worthUpTo)
      return { ...sheetOn(own, travel.frames, along), offsets: travel.offsets }
  }
  return sheetOn(shown, frames, stage)
}
