import type { Box, Rect } from './types.ts'

export type Point = readonly [x: number, y: number]

/** The whole box, in pixels from its centre. */
export function localRect({ width, height }: Box): Rect {
  return { x: -width / 2, y: -height / 2, width, height }
}

/** Turns a point given from the box's centre into frame pixels. */
export function toFramePoint(box: Box, [x, y]: Point): Point {
  const angle = (box.rotation * Math.PI) / 180
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)]
  return [box.x + x * cos - y * sin, box.y + x * sin + y * cos]
}

export function toLocalPoint(box: Box, [x, y]: Point): Point {
  return toFramePoint({ ...box, x: 0, y: 0, rotation: -box.rotation }, [x - box.x, y - box.y])
}

/** Top left, top right, bottom left, bottom right. */
export function corners({ x, y, width, height }: Rect): Point[] {
  return [
    [x, y],
    [x + width, y],
    [x, y + height],
    [x + width, y + height],
  ]
}

export function boundsOf(points: readonly Point[]): Rect {
  const xs = points.map(([x]) => x)
  const ys = points.map(([, y]) => y)
  const [x, y] = [Math.min(...xs), Math.min(...ys)]
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y }
}

/** The upright frame rectangle around a rectangle given from the box's centre. */
export function frameBounds(box: Box, local: Rect): Rect {
  return boundsOf(corners(local).map((corner) => toFramePoint(box, corner)))
}

export function intersect(a: Rect, b: Rect): Rect {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)]
  return {
    x,
    y,
    width: Math.max(0, Math.min(a.x + a.width, b.x + b.width) - x),
    height: Math.max(0, Math.min(a.y + a.height, b.y + b.height) - y),
  }
}

export function isEmpty({ width, height }: Rect): boolean {
  return width <= 0 || height <= 0
}

/** Whether `inner` lies within `outer`, give or take rounding. */
export function contains(outer: Rect, inner: Rect): boolean {
  const { x, y, width, height } = grow(outer, 1e-3)
  return (
    inner.x >= x && inner.y >= y && inner.x + inner.width <= x + width && inner.y + inner.height <= y + height
  )
}

export function grow({ x, y, width, height }: Rect, margin: number): Rect {
  return { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin }
}

/** The least rectangle around `rect` whose edges are multiples of `step`. */
export function alignOutward({ x, y, width, height }: Rect, step: number): Rect {
  const down = (value: number): number => Math.floor(value / step + 1e-6) * step
  const up = (value: number): number => Math.ceil(value / step - 1e-6) * step
  return { x: down(x), y: down(y), width: up(x + width) - down(x), height: up(y + height) - down(y) }
}
