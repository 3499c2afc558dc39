import { boundsOf, corners, intersect, type Point } from '../../../lib/scene/geometry.ts'
import type { Layer, Rect } from '../../../lib/scene/types.ts'
import { untilSteady, type Stage } from './stage.ts'

/**
 * A moving layer, split into whole steps and what remains of its motion. The steps cost nothing, as `overlay` takes
 * them. What remains needs only the layer's own bounds, not all of its path, and often is no motion at all.
 */
export interface Travel {
  /** How far each frame is moved, in whole chroma samples. */
  offsets: Point[]
  /** The layer with those moves taken back. */
  frames: Layer[]
  /** All that comes into the frame, in the same terms. */
  view: Rect
  /** Whether only the fill's colours and the opacity still change. */
  isRigid: boolean
}

const tolerance = 1e-3

function movedBack<Shape extends Rect>(shape: Shape, [x, y]: Point): Shape {
  return { ...shape, x: shape.x - x, y: shape.y - y }
}

/** A window that slides along with its layer is one and the same, but for where the frame cuts it. */
function steadiedWindows(frames: Layer[], views: readonly Rect[]): Layer[] {
  if (!frames[0]!.window) return frames
  const window = boundsOf(frames.flatMap((layer) => corners(layer.window!)))
  const same = (a: Rect, b?: Rect): boolean => JSON.stringify(corners(a)) === JSON.stringify(b && corners(b))
  const serves = frames.every((layer, at) => same(intersect(window, views[at]!), layer.window))
  return serves ? frames.map((layer) => ({ ...layer, window })) : frames
}

/** Undefined for a layer that stays where it is. */
export function travelOf(given: readonly Layer[], { frame, sampling: { step } }: Stage): Travel | undefined {
  const { box: start, fill, effects } = given[0]!
  // Effects on a colour stop at the frame's edge, so they depend on where that is.
  if (fill.kind === 'color' && effects.length) return undefined
  const stepped = (distance: number): number => Math.round(distance / step) * step
  const offsets = given.map(({ box }): Point => [stepped(box.x - start.x), stepped(box.y - start.y)])
  if (offsets.every(([x, y]) => !x && !y)) return undefined

  const settled = (value: number, usual: number): number =>
    Math.abs(value - usual) < tolerance ? usual : Number(value.toFixed(4))
  const moved = given.map((layer, at): Layer => {
    const box = movedBack(layer.box, offsets[at]!)
    return {
      ...layer,
      box: { ...box, x: settled(box.x, start.x), y: settled(box.y, start.y) },
      window: layer.window && movedBack(layer.window, offsets[at]!),
    }
  })
  const views = offsets.map((offset) => movedBack(frame, offset))
  const frames = steadiedWindows(moved, views)
  return {
    offsets: untilSteady(offsets),
    frames,
    view: boundsOf(views.flatMap(corners)),
    isRigid: untilSteady(frames.map(({ box, window }) => [box, window])).length === 1,
  }
}
