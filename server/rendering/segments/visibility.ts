import type { FactsOf } from '../../../lib/mash/types.ts'
import {
  boundsOf,
  contains,
  corners,
  frameBounds,
  intersect,
  isEmpty,
  localRect,
  toLocalPoint,
} from '../../../lib/scene/geometry.ts'
import type { Layer, Rect, Scene, SceneItem, Size } from '../../../lib/scene/types.ts'

export function frameRect({ width, height }: Size): Rect {
  return { x: 0, y: 0, width, height }
}

/** What a layer's mask can reach, from its box's centre; text has bounds of its own. */
export function filledRect({ box, fill }: Layer, maskBounds = localRect(box)): Rect {
  return fill.kind === 'source' ? intersect(maskBounds, fill.target) : maskBounds
}

/** Whether the layer's mask and window let its fill through all over `area`. */
export function isUnmasked(layer: Layer, area: Rect): boolean {
  const { mask, window, box } = layer
  if (mask.kind !== 'rect' || mask.radius) return false
  const local = boundsOf(corners(area).map((corner) => toLocalPoint(box, corner)))
  return contains(filledRect(layer), local) && (!window || contains(window, area))
}

export function hasOpaqueFill({ fill, effects }: Layer, factsOf: FactsOf): boolean {
  if (fill.kind === 'color') return fill.color[3] === 1 && !effects.length
  return !factsOf(fill.source)?.hasAlpha && !effects.some(({ kind }) => kind === 'key')
}

function shows(layer: Layer, frame: Rect): boolean {
  const area = layer.window ? intersect(layer.window, frame) : frame
  if (layer.opacity <= 0 || isEmpty(area)) return false
  if (layer.mask.kind === 'text')
    return layer.mask.text.text.trim() !== '' && (layer.fill.kind !== 'source' || !isEmpty(layer.fill.target))
  if (isEmpty(filledRect(layer))) return false
  const mayBleed = layer.fill.kind === 'color' && layer.effects.length > 0
  return mayBleed || !isEmpty(intersect(frameBounds(layer.box, filledRect(layer)), area))
}

/** The scene without the layers that are transparent, outside the frame, or wholly behind another. */
export function visibleScene(scene: Scene, factsOf: FactsOf): Scene {
  const frame = frameRect(scene)
  const covers = (item: SceneItem): boolean =>
    item.kind === 'layer'
      ? item.opacity === 1 && hasOpaqueFill(item, factsOf) && isUnmasked(item, frame)
      : item.from.some(covers) && item.to.some(covers)
  const showing = (layers: readonly Layer[]): Layer[] => layers.filter((layer) => shows(layer, frame))
  const items = scene.items.flatMap((item): SceneItem[] =>
    item.kind === 'layer' ? showing([item]) : [{ ...item, from: showing(item.from), to: showing(item.to) }],
  )
  const bottom = items.findLastIndex(covers)
  return bottom < 0 ? { ...scene, items } : { ...scene, color: [0, 0, 0, 1], items: items.slice(bottom) }
}
