import type { InputVideoTrack } from 'mediabunny'
import type { Size } from '../../../lib/scene/types.ts'
import { createContext, fitCanvas } from '../canvas.ts'
import { exportedColorSpace, recolored } from './color.ts'
import type { Drawable, Manner } from './types.ts'

/** How a track's frames are meant to be shown. The size has square pixels, and is before the turn. */
export interface Look extends Size {
  rotation: number
  flip: boolean
  colorSpace: VideoColorSpaceInit
}

export async function lookOf(track: InputVideoTrack): Promise<Look> {
  const [a, b, , c, d] = await track.getTransformationMatrix()
  // A matrix that would flatten the picture is ignored.
  const isValid = a * d !== b * c
  return {
    width: await track.getSquarePixelWidth(),
    height: await track.getSquarePixelHeight(),
    rotation: isValid ? await track.getRotation() : 0,
    flip: isValid && (await track.getFlip()),
    colorSpace: exportedColorSpace(await track.getColorSpace(), await track.getCodedHeight()),
  }
}

export function uprightSize({ width, height, rotation }: Look): Size {
  return rotation % 180 ? { width: height, height: width } : { width, height }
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
  async show(frame: VideoFrame, { exact, size: shown }: Manner, element?: Drawable): Promise<Drawable> {
    const { look } = this
    this.#held?.close()
    this.#held = frame
    const whole = uprightSize(look)
    const share = shown ? Math.max(shown.width / whole.width, shown.height / whole.height) : 1
    const better = await recolored(frame, look.colorSpace, look, exact ? 'exact' : share)
    if (better) {
      frame.close()
      this.#held = better
    }
    if (this.#closed) this.close()
    if (element && !better) return element
    const image = better ?? frame
    const { displayWidth: width, displayHeight: height } = image
    if (cropsFrames && !look.rotation && !look.flip) return { image, width, height }

    const size = uprightSize({ ...look, width, height })
    const context = (this.#context ??= createContext(size))
    fitCanvas(context.canvas, size)
    context.globalCompositeOperation = 'copy'
    context.setTransform(look.flip ? -1 : 1, 0, 0, 1, size.width / 2, size.height / 2)
    context.rotate((look.rotation * Math.PI) / 180)
    context.drawImage(image, -width / 2, -height / 2, width, height)
    return { image: context.canvas, ...size }
  }

  close(): void {
    this.#closed = true
    this.#held?.close()
  }
}
