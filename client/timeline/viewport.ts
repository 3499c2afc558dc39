import { clamp } from '../../lib/edit/clips.ts'
import { toFrame } from '../../lib/mash/time.ts'

/** Browsers lay out boxes exactly up to a few million pixels. */
const widestSheet = 6_000_000
const mostPixelsAFrame = 40
const emptySeconds = 20

export interface Extent {
  frames: number
  fps: number
  /** Pixels in which the mash is shown. */
  width: number
}

// A scale is pixels a frame.

export function fittingScale({ frames, fps, width }: Extent): number {
  return Math.min(mostPixelsAFrame, (width * 0.88) / (frames || toFrame(emptySeconds, fps) || 1))
}

export function scaleLimits(extent: Extent): [least: number, most: number] {
  const least = fittingScale({ ...extent, frames: Math.max(extent.frames * 2, extent.fps * 60) })
  return [least, Math.min(mostPixelsAFrame, widestSheet / extent.frames)]
}

/** A slider's position, from 0 to 1, on which equal steps are equal factors. */
export function zoomOf(scale: number, extent: Extent): number {
  const [least, most] = scaleLimits(extent)
  return clamp(Math.log(scale / least) / Math.log(most / least) || 0, 0, 1)
}

export function scaleOf(zoom: number, extent: Extent): number {
  const [least, most] = scaleLimits(extent)
  return least * (most / least) ** zoom
}

/** The stretch to render around what is in sight. It moves in steps, so that most scrolling renders nothing. */
export function around(scroll: number, length: number, step: number): [from: number, to: number] {
  const from = Math.floor(scroll / step) * step
  return [Math.max(0, from - step), from + length + 2 * step]
}
