import type { Rect, Size } from '../../lib/scene/types.ts'

/** A crop and a scaling in whole pixels: take `outer`, scale it to `scaled`, and keep `inner` of that. */
export interface Cut {
  outer: Rect
  scaled: Size
  inner: Rect
}

interface AxisCut {
  start: number
  length: number
  scaled: number
  offset: number
}

export const wholePicture: Rect = { x: 0, y: 0, width: 1, height: 1 }

/** How many source pixels of margin are tried on each side. */
const reach = 8
/** An edge this close, in output pixels, is not worth a second crop. */
const closeEnough = 0.13

function cutAxis(from: number, to: number, source: number, output: number, halfChroma: boolean): AxisCut {
  const zoom = output / (to - from)
  // With half as many chroma samples, an odd offset leaves the colours one pixel from their place.
  const chromaCost = (offset: number, pixel: number): number => (halfChroma && offset % 2 ? 0.1 * pixel : 0)
  const cost = ({ start, length, scaled, offset }: AxisCut): number => {
    const miss = (edge: number, place: number): number => Math.abs(((edge - start) * scaled) / length - place)
    const uneven = start + length < source ? chromaCost(length, zoom) : 0
    return (
      Math.max(miss(from, offset), miss(to, offset + output)) +
      chromaCost(start, zoom) +
      uneven +
      chromaCost(offset, 1)
    )
  }
  const start = Math.max(0, Math.min(Math.round(from), source - 1))
  let best = {
    start,
    length: Math.max(1, Math.min(Math.round(to), source) - start),
    scaled: output,
    offset: 0,
  }
  let least = cost(best) - closeEnough
  for (let left = Math.floor(from); left >= Math.max(0, from - reach) && least > 0; left--) {
    for (let right = Math.ceil(to); right <= Math.min(source, to + reach); right++) {
      const scaled = Math.round((right - left) * zoom)
      if (scaled > 2 * output + 64) break
      const offset = Math.min(Math.round(((from - left) * scaled) / (right - left)), scaled - output)
      const cut = { start: left, length: right - left, scaled, offset }
      if (offset >= 0 && cost(cut) < least - 0.01) [best, least] = [cut, cost(cut)]
    }
  }
  return best
}

/**
 * Plans how `crop`, in fractions of `source`, comes to fill `size`. Croppers work in whole pixels, so where
 * rounding would show, a margin is scaled along and removed afterwards, chosen so that the edges land best.
 */
export function planCut(source: Size, crop: Rect, size: Size, halfChroma = false): Cut {
  const axis = (start: number, length: number, side: keyof Size): AxisCut =>
    cutAxis(start * source[side], (start + length) * source[side], source[side], size[side], halfChroma)
  const x = axis(crop.x, crop.width, 'width')
  const y = axis(crop.y, crop.height, 'height')
  return {
    outer: { x: x.start, y: y.start, width: x.length, height: y.length },
    scaled: { width: x.scaled, height: y.scaled },
    inner: { x: x.offset, y: y.offset, width: size.width, height: size.height },
  }
}

export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height
}

/** The largest size of the same shape within `box`, never larger than it was, in multiples of `step`. */
export function fitWithin({ width, height }: Size, box: Size, step = 1): Size {
  const scale = Math.min(1, box.width / width, box.height / height)
  const side = (length: number): number => Math.max(step, Math.round((length * scale) / step) * step)
  return { width: side(width), height: side(height) }
}
