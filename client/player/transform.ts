// What dragging does to a box. All lengths are in frame pixels.
import { frameBounds, localRect, toFramePoint, toLocalPoint, type Point } from '../../lib/scene/geometry.ts'
import type { Box, Size } from '../../lib/scene/types.ts'

/** Upright and level lines that edges and centres snap to. */
export interface Lines {
  x: number[]
  y: number[]
}

export interface Snapping extends Lines {
  reach: number
}

/** A handle's side of the box on each axis: -1, 0 or 1. */
export type Side = readonly [across: number, down: number]

const axes = ['x', 'y'] as const
const smallestSide = 4

export function linesOf(box: Box): Lines {
  const { x, y, width, height } = frameBounds(box, localRect(box))
  return { x: [x + width / 2, x, x + width], y: [y + height / 2, y, y + height] }
}

export function snapLines({ width, height }: Size, others: readonly Box[]): Lines {
  const all = [{ x: width / 2, y: height / 2, width, height, rotation: 0 }, ...others].map(linesOf)
  return { x: all.flatMap(({ x }) => x), y: all.flatMap(({ y }) => y) }
}

/** The least shift that puts one of `values` on one of `lines`, if it is within reach. */
function pull(values: readonly number[], lines: readonly number[], reach: number): number | undefined {
  const shifts = values.flatMap((value) => lines.map((line) => line - value))
  return shifts.filter((shift) => Math.abs(shift) <= reach).sort((a, b) => Math.abs(a) - Math.abs(b))[0]
}

/** The lines that a box is on, which are shown as guides. */
export function guidesOf(box: Box, lines: Lines): Lines {
  const own = linesOf(box)
  const [x, y] = axes.map((axis) =>
    [...new Set(lines[axis])].filter((line) => pull(own[axis], [line], 0.05) !== undefined),
  )
  return { x: x!, y: y! }
}

/** With `straight`, it keeps to the axis along which it has gone further. */
export function moved(box: Box, [across, down]: Point, snapping: Snapping, straight: boolean): Box {
  const free = !straight ? axes : Math.abs(across) >= Math.abs(down) ? (['x'] as const) : (['y'] as const)
  const result = { ...box }
  for (const axis of free) {
    result[axis] += axis === 'x' ? across : down
    result[axis] += pull(linesOf(result)[axis], snapping[axis], snapping.reach) ?? 0
  }
  return result
}

export interface Resizing {
  keepAspect: boolean
  aboutCentre: boolean
}

/** The box with a handle dragged by `shift`. The opposite handle stays where it is. */
export function resized(box: Box, side: Side, shift: Point, snapping: Snapping, how: Resizing): Box {
  const [x, y] = toFramePoint(box, [(side[0] * box.width) / 2, (side[1] * box.height) / 2])
  const sizeTo = (point: Point): Size => {
    const [across, down] = toLocalPoint(box, point)
    const length = (sign: number, reach: number, old: number): number =>
      sign ? Math.max(smallestSide, how.aboutCentre ? 2 * sign * reach : sign * reach + old / 2) : old
    return { width: length(side[0], across, box.width), height: length(side[1], down, box.height) }
  }
  const boxOf = ({ width, height }: Size): Box => {
    const slide = how.aboutCentre ? 0 : 0.5
    const centre = toFramePoint(box, [
      side[0] * slide * (width - box.width),
      side[1] * slide * (height - box.height),
    ])
    return { ...box, x: centre[0], y: centre[1], width, height }
  }
  const reach = box.rotation % 180 === 0 ? snapping.reach : 0
  const pulls = (point: Point): (number | undefined)[] =>
    axes.map((axis, index) => pull([point[index]!], snapping[axis], reach))

  let pointer: Point = [x + shift[0], y + shift[1]]
  if (!how.keepAspect || !box.width || !box.height) {
    const [across = 0, down = 0] = pulls(pointer)
    return boxOf(sizeTo([pointer[0] + across, pointer[1] + down]))
  }

  const scaled = (scale: number): Box => boxOf({ width: box.width * scale, height: box.height * scale })
  const { width, height } = sizeTo(pointer)
  const loose = scaled((width * box.width + height * box.height) / (box.width ** 2 + box.height ** 2))
  pointer = toFramePoint(loose, [(side[0] * loose.width) / 2, (side[1] * loose.height) / 2])
  const [across, down] = pulls(pointer)
  if (across !== undefined) return scaled(sizeTo([pointer[0] + across, pointer[1]]).width / box.width)
  return down === undefined ? loose : scaled(sizeTo([pointer[0], pointer[1] + down]).height / box.height)
}

/** Degrees clockwise from straight up at which a point lies from a box's centre. */
export function bearing(box: Box, [x, y]: Point): number {
  return (Math.atan2(x - box.x, box.y - y) * 180) / Math.PI
}

/** Turned by `degrees`, and drawn to a multiple of `step` that is within `reach`. */
export function turned(box: Box, degrees: number, step: number, reach: number): Box {
  const rotation = box.rotation + degrees
  const nearest = Math.round(rotation / step) * step
  return {
    ...box,
    rotation: Math.abs(nearest - rotation) <= reach ? nearest : Math.round(rotation * 10) / 10,
  }
}
