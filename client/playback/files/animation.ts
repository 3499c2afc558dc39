import { decode, decodeFrames } from 'modern-gif'
import type { Size } from '../../../lib/scene/types.ts'
import { createContext } from '../canvas.ts'
import { latestTimestamp } from './timestamps.ts'
import type { OpenFile } from './types.ts'

interface Animation extends Size {
  /** Seconds that each frame asks for. */
  delays: number[]
  /** Makes a function that leaves a frame on `context`. */
  painter(context: CanvasRenderingContext2D): (index: number) => void | Promise<void>
  close?(): void
}

const disposal = { clear: 2, restore: 3 }

/** GIF is decoded in script, because `ImageDecoder` is missing in Safari and on plain HTTP. */
function readGif(bytes: ArrayBuffer): Animation {
  const gif = decode(bytes)
  const { width, height, frames } = gif
  return {
    width,
    height,
    delays: frames.map(({ delay }) => delay / 1000),
    painter(context) {
      const patch = createContext(gif, { willReadFrequently: true })
      let shown = -1
      let undo: (() => void) | undefined
      return (index) => {
        if (index < shown) {
          context.clearRect(0, 0, width, height)
          shown = -1
        }
        while (shown < index) {
          if (shown >= 0) undo?.()
          const frame = frames[++shown]!
          const before = frame.disposal === disposal.restore && context.getImageData(0, 0, width, height)
          // Frames are asked for singly and stacked here, since the library would keep every one in memory.
          const [decoded] = decodeFrames(bytes, { gif: { ...gif, frames: [{ ...frame, disposal: 0 }] } })
          patch.putImageData(new ImageData(decoded!.data as ImageDataArray, width, height), 0, 0)
          context.drawImage(patch.canvas, 0, 0)
          undo = () => {
            if (before) context.putImageData(before, 0, 0)
            if (frame.disposal === disposal.clear)
              context.clearRect(frame.left, frame.top, frame.width, frame.height)
          }
        }
      }
    },
  }
}

async function readWithImageDecoder(data: ArrayBuffer, type: string): Promise<Animation> {
  const decoder = new ImageDecoder({ data, type })
  await Promise.all([decoder.tracks.ready, decoder.completed])
  const size = { width: 0, height: 0 }
  const delays: number[] = []
  for (let frameIndex = 0; frameIndex < (decoder.tracks.selectedTrack?.frameCount ?? 0); frameIndex++) {
    const { image } = await decoder.decode({ frameIndex })
    Object.assign(size, { width: image.displayWidth, height: image.displayHeight })
    delays.push((image.duration ?? 0) / 1e6)
    image.close()
  }
  return {
    ...size,
    delays,
    painter: (context) => async (frameIndex) => {
      const { image } = await decoder.decode({ frameIndex })
      context.clearRect(0, 0, size.width, size.height)
      context.drawImage(image, 0, 0)
      image.close()
    },
    close: () => decoder.close(),
  }
}

/** Undefined for an image of one frame, and for one that this browser can only show still. */
export async function openAnimation(blob: Blob): Promise<OpenFile | undefined> {
  const isGif = blob.type === 'image/gif'
  if (!isGif && typeof ImageDecoder === 'undefined') return undefined
  const bytes = await blob.arrayBuffer()
  const animation = isGif ? readGif(bytes) : await readWithImageDecoder(bytes, blob.type)
  const { width, height, delays } = animation
  if (delays.length < 2) return void animation.close?.()

  const starts = [0]
  // Browsers and FFmpeg both slow frames that ask for no time to a tenth of a second.
  for (const delay of delays) starts.push(Number((starts.at(-1)! + (delay > 0.01 ? delay : 0.1)).toFixed(6)))
  const duration = starts.pop()!
  return {
    facts: {
      type: 'video',
      width,
      height,
      duration,
      hasAudio: false,
      hasAlpha: true,
      fps: delays.length / duration,
    },
    weight: blob.size * 2,
    frames() {
      const context = createContext(animation, { willReadFrequently: isGif })
      const paint = animation.painter(context)
      return {
        async frameAt(time) {
          await paint(starts.findLastIndex((start) => start <= latestTimestamp(time)))
          return { image: context.canvas, width, height }
        },
        close() {},
      }
    },
    close: () => animation.close?.(),
  }
}
