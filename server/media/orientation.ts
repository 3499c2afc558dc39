import type { VideoStream } from '../../ffmpeg/index.ts'
import type { Rect, Size } from '../../lib/scene/types.ts'
import type { Orientation } from './types.ts'

export const upright: Orientation = { transpose: false, flipX: false, flipY: false }

/**
 * Reads a display matrix as ffprobe prints it. As in browsers, an odd angle counts as the nearest quarter
 * turn, and a matrix that would flatten the picture is ignored.
 */
export function orientationOf(matrix: string | undefined): Orientation {
  if (!matrix) return upright
  const [a = 0, b = 0, , c = 0, d = 0] = matrix.replace(/\w+:/g, '').trim().split(/\s+/).map(Number)
  if (!(a * d - b * c)) return upright
  return Math.abs(a) + Math.abs(d) >= Math.abs(b) + Math.abs(c)
    ? { transpose: false, flipX: a < 0, flipY: d < 0 }
    : { transpose: true, flipX: c < 0, flipY: b < 0 }
}

export function isUpright({ transpose, flipX, flipY }: Orientation): boolean {
  return !transpose && !flipX && !flipY
}

export function turnSize({ width, height }: Size, { transpose }: Orientation): Size {
  return transpose ? { width: height, height: width } : { width, height }
}

/** Where a part of the upright picture lies in the coded one, in fractions of each. */
export function codedRect({ x, y, width, height }: Rect, { transpose, flipX, flipY }: Orientation): Rect {
  if (flipX) x = 1 - x - width
  if (flipY) y = 1 - y - height
  return transpose ? { x: y, y: x, width: height, height: width } : { x, y, width, height }
}

export function orient(stream: VideoStream, { transpose, flipX, flipY }: Orientation): VideoStream {
  if (transpose)
    return stream.filter(
      'transpose',
      flipX ? (flipY ? 'clock_flip' : 'clock') : flipY ? 'cclock' : 'cclock_flip',
    )
  const mirrored = flipX ? stream.filter('hflip') : stream
  return flipY ? mirrored.filter('vflip') : mirrored
}
