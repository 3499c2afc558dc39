/** A frame rate as an exact fraction. */
export interface Rate {
  numerator: number
  denominator: number
}

export function rateOf(fps: number): Rate {
  const ntsc = [24, 30, 60, 120].find((whole) => Math.abs(fps - (whole * 1000) / 1001) < 0.001)
  if (ntsc) return { numerator: ntsc * 1000, denominator: 1001 }
  return Number.isInteger(fps)
    ? { numerator: fps, denominator: 1 }
    : { numerator: Math.round(fps * 1000), denominator: 1000 }
}

// Sums of seconds land a hair beside the value that was meant.
const floatSlack = 1e-6

function exactFrames(seconds: number, fps: number): number {
  const { numerator, denominator } = rateOf(fps)
  return (seconds * numerator) / denominator + floatSlack
}

/** The nearest frame boundary: where a clip or a range starts or ends. */
export function toFrame(seconds: number, fps: number): number {
  return Math.round(exactFrames(seconds, fps))
}

/** The frame that shows at a moment. A millisecond of slack lets 0.033 mean frame 1 at 30 fps. */
export function frameAt(seconds: number, fps: number): number {
  return Math.floor(exactFrames(seconds + sourceTimeSlack, fps))
}

export function toSeconds(frame: number, fps: number): number {
  const { numerator, denominator } = rateOf(fps)
  return (frame * denominator) / numerator
}

/** A source frame shows once its timestamp is at most the source time plus this. */
export const sourceTimeSlack = 0.001

/** Frames from `start` up to but not including `end`. */
export interface FrameRange {
  start: number
  end: number
}

export function clipFrames(clip: { start: number; duration: number }, fps: number): FrameRange {
  return { start: toFrame(clip.start, fps), end: toFrame(clip.start + clip.duration, fps) }
}
