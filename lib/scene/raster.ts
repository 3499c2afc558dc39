import type { Size } from './types.ts'

/** A raster is at most this many times the frame's longer side. */
const largestRaster = 2
/** The ratio between the sizes that a zooming picture is kept at. */
const zoomStep = 2 ** (1 / 3)

function excess({ width, height }: Size, frame: Size): number {
  return Math.max(width, height) / (largestRaster * Math.max(frame.width, frame.height))
}

function inPixels(width: number, height: number): Size {
  return { width: Math.max(1, Math.round(width)), height: Math.max(1, Math.round(height)) }
}

/** Effects are applied at the largest size that the picture shows at, so that they zoom with it. */
export function effectsRaster(widest: Size, frame: Size): Size {
  const shrink = Math.max(1, excess(widest, frame))
  return inPixels(widest.width / shrink, widest.height / shrink)
}

/** A picture at rest is scaled well to just its size, and keeps that when a transition moves it. */
export function restingRaster(shown: Size, frame: Size): Size | undefined {
  return excess(shown, frame) > 1 ? undefined : inPixels(shown.width, shown.height)
}

/**
 * A picture that moves is first shrunk well to about the size that it shows at, and then placed by bilinear
 * sampling. That size changes in steps, so FFmpeg scales by one factor for many frames, and the player softens
 * the picture just as FFmpeg does. Undefined when the picture is sampled as it is.
 */
export function motionRaster(picture: Size, shown: Size, widest: Size, frame: Size): Size | undefined {
  const side = (name: keyof Size): number => {
    const steps = Math.round(Math.log(widest[name] / Math.max(1, shown[name])) / Math.log(zoomStep))
    return Math.min(picture[name], widest[name] / zoomStep ** Math.max(0, steps))
  }
  const raster = inPixels(side('width'), side('height'))
  const isNearlyOwn = raster.width > picture.width * 0.9 && raster.height > picture.height * 0.9
  return isNearlyOwn || excess(raster, frame) > 1 ? undefined : raster
}
