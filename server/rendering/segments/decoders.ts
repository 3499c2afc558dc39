import { toSeconds } from '../../../lib/mash/time.ts'
import type { Size, SourceFill } from '../../../lib/scene/types.ts'
import type { MediaFile } from '../../media/types.ts'
import type { FrameIndex } from '../frame-index.ts'
import type { Reel } from './reel.ts'

/** One opening of a video, which gives its frames from `from` to `to`, in seconds. */
export interface Decoder {
  file: MediaFile
  index: FrameIndex
  from: number
  to: number
  /** The last section that reads from it. */
  section: number
}

/** Decoding on through this many seconds is cheaper than opening the file again. */
const seekWorth = 0.3

/** Costs in time and memory go by pixels, and are counted in frames of 1080p. */
export function frameShare({ width, height }: Size): number {
  return (width * height) / (1920 * 1080)
}

/** The source time of the last of `length` frames that begin with `fill`. */
export function lastTime({ time = 0, speed = 1 }: SourceFill, length: number, fps: number): number {
  return time + toSeconds(length - 1, fps) * speed
}

/** Which decoder serves each video of a segment. Sections that move forward through one file share one. */
export class DecoderPlan {
  readonly decoders: Decoder[] = []
  readonly byFill = new Map<SourceFill, Decoder>()
  #sections = 0

  constructor(private readonly reel: Reel) {}

  /** Adds the next section: its length in frames, and the video fills of its first frame. */
  async add(length: number, fills: readonly SourceFill[]): Promise<void> {
    const { assets, mash } = this.reel
    const section = this.#sections++
    for (const fill of fills) {
      const [file, index] = [assets.file(fill.source), await assets.frameIndex(fill.source)]
      const [from, to] = [index.shownAt(fill.time ?? 0), index.shownAt(lastTime(fill, length, mash.fps))]
      const reachable = (open: Decoder): boolean =>
        open.file.fingerprint === file.fingerprint &&
        open.section < section &&
        open.to <= from &&
        index.keyBefore(from) - open.to < seekWorth
      const decoder = this.decoders.findLast(reachable) ?? { file, index, from, to, section }
      if (!this.decoders.includes(decoder)) this.decoders.push(decoder)
      this.byFill.set(fill, Object.assign(decoder, { to, section }))
    }
  }

  /** The memory of the open decoders, where one of 1080p is 1. FFmpeg keeps each of them until it exits. */
  get load(): number {
    return this.decoders.reduce((sum, { file }) => sum + Math.max(0.25, frameShare(file.facts)), 0)
  }

  /** All that is decoded, from each key frame on, in frames of 1080p. */
  get work(): number {
    const frames = ({ index, from, to }: Decoder): number =>
      index.frameAt(to) - index.frameAt(index.keyBefore(from)) + 1
    return this.decoders.reduce((sum, decoder) => sum + frames(decoder) * frameShare(decoder.file.facts), 0)
  }

  /** For each decoder. A thread holds frames of its own, and the other segments keep the other cores busy. */
  get threads(): number {
    return Math.max(1, 4 - this.decoders.length)
  }
}
