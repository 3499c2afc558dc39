// Rough costs. Weights give progress and the time left, and are counted in encoded frames of 1080p footage.
import { frameBounds, intersect } from '../../../lib/scene/geometry.ts'
import { layersIn } from '../../../lib/scene/scene.ts'
import type { Layer, Scene } from '../../../lib/scene/types.ts'
import { frameShare, type DecoderPlan } from './decoders.ts'
import type { Reel } from './reel.ts'
import { filledRect, frameRect } from './visibility.ts'

const costs = {
  process: 4,
  opening: 0.7,
  anyFrame: 0.005,
  /** The rest are for each frame, at 1080p. */
  decoding: 0.2,
  encodingVideo: 1,
  encodingStills: 0.45,
  encodingRepeat: 0.2,
  blending: 0.05,
  warping: 0.45,
  effect: 0.4,
}

const isVideo = ({ fill }: Layer): boolean => fill.kind === 'source' && !!fill.speed

/** What a layer covers, in frames of 1080p. Its text must be loaded. */
function areaOf(layer: Layer, { assets, mash }: Reel): number {
  const { box, mask } = layer
  const filled = filledRect(
    layer,
    mask.kind === 'text' ? assets.textPainter.bounds(mask.text, box) : undefined,
  )
  return frameShare(intersect(frameBounds(box, filled), frameRect(mash)))
}

/** The memory that a section's layers hold until FFmpeg exits, in decoders of 1080p. Stills come in as RGBA. */
export function layersLoad({ items }: Scene, reel: Reel): number {
  const perFrame = ({ fill, mask, effects }: Layer): number =>
    (fill.kind === 'source' && fill.time === undefined ? 1.2 : 0.15) +
    (mask.kind === 'rect' ? 0 : 0.6) +
    effects.length * 0.5
  return layersIn(items).reduce((sum, layer) => sum + 0.1 + areaOf(layer, reel) * perFrame(layer), 0)
}

export function processWeight({ decoders, work }: DecoderPlan): number {
  return costs.process + decoders.length * costs.opening + work * costs.decoding
}

/** A frame that is the same as the one before. */
export function repeatWeight(scene: Scene): number {
  return costs.anyFrame + frameShare(scene) * costs.encodingRepeat
}

/** A frame that differs from `before`, which has the same layers. */
export function changeWeight(scene: Scene, before: Scene, reel: Reel): number {
  const [layers, earlier] = [layersIn(scene.items), layersIn(before.items)]
  const drawing = layers.map((layer, at) => {
    const moves = JSON.stringify(layer.box) !== JSON.stringify(earlier[at]?.box)
    const isWarped = layer.fill.kind === 'source' && (moves || (isVideo(layer) && layer.box.rotation !== 0))
    const effects = isVideo(layer) ? layer.effects.length : 0
    return areaOf(layer, reel) * (costs.blending + Number(isWarped) * costs.warping + effects * costs.effect)
  })
  const encoding = frameShare(scene) * (layers.some(isVideo) ? costs.encodingVideo : costs.encodingStills)
  return drawing.reduce((sum, cost) => sum + cost, costs.anyFrame + encoding)
}
