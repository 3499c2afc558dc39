import type { InputVideoTrack } from 'mediabunny'
import type { Size } from '../../../lib/scene/types.ts'
import { createContext, fitCanvas } from '../canvas.ts'
import { exportedColorSpace, recolored } from './color.ts'
import type { Drawable } from './types.ts'

/** How a track's frames are meant to be shown. The size has square pixels, and is before the turn. */
export interface Look extends Size {
  rotation: number
  flip: boolean
  colorSpace: VideoColorSpaceInit
}

export async function lookOf(track: InputVideoTrack): Promise<Look> {
  return {
    width: await track.getSquarePixelWidth(),
    height: await track.getSquarePixelHeight(),
    rotation: await track.getRotation(),
    flip: await track.getFlip(),
    colorSpace: exportedColorSpace(await track.getColorSpace(), await track.getCodedHeight()),
  }
}

// WebKit ignores the source rectangle when it draws a `VideoFrame`.
const cropsFrames = navigator.vendor !== 'Apple Computer, Inc.'

/** Makes decoded frames fit to draw, and holds the latest. */
export class Presenter {
  #held?: VideoFrame
  #context?: CanvasRenderingContext2D
  #closed = false

  constructor(private readonly look: Look) {}

  /** Takes over the frame. `element` is where it came from, which is drawn instead if its colours will do. */
  async show(frame: VideoFrame, exact: boolean, element?: Drawable): Promise<Drawable> {
    const { look } = this
    this.#held?.close()
    this.#held = frame
    const better = await recolored(frame, look.colorSpace, look, exact)
    if (better) {
      frame.close()
      this.#held = better
    }
    if (this.#closed) this.close()
    if (element && !better) return element
    const image = better ?? frame
    if (cropsFrames && !look.rotation && !look.flip)
      return { image, width: image.displayWidth, height: image.displayHeight }

    const size =
      look.rotation % 180
        ? { width: look.height, height: look.width }
        : { width: look.width, height: look.height }
    const context = (this.#context ??= createContext(size))
    fitCanvas(context.canvas, size)
    context.globalCompositeOperation = 'copy'
    context.setTransform(look.flip ? -1 : 1, 0, 0, 1, size.width / 2, size.height / 2)
    context.rotate((look.rotation * Math.PI) / 180)
    context.drawImage(image, -look.width / 2, -look.height / 2, look.width, look.height)
    return { image: context.canvas, ...size }
  }

  close(): void {
    this.#closed = true
    this.#held?.close()
  }
}
