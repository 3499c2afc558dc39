import { call, symbol, type VideoStream } from '../../../ffmpeg/index.ts'
import { toSeconds } from '../../../lib/mash/time.ts'
import type { SourceFill } from '../../../lib/scene/types.ts'
import { openVideo } from '../../media/picture.ts'
import type { MediaFile } from '../../media/types.ts'
import type { Assets } from '../assets.ts'
import { frameSlack, type FrameIndex } from '../frame-index.ts'
import { rateText, type Strip } from './stage.ts'

/** A section's length in frames, and the video fills of its first frame. */
interface SectionNeeds {
  length: number
  fills: readonly SourceFill[]
}

interface Decoder {
  file: MediaFile
  index: FrameIndex
  from: number
  to: number
  /** The last section that reads from it. */
  section: number
  stream?: VideoStream
}

/** Decoding on through this many seconds is cheaper than opening the file again. */
const seekWorth = 0.3
/** Clones of a stream's last frame that move its end clear of that frame, whatever rate it claims. */
const endClones = 32
const endMargin = 2e-4

/** Opens the videos of a segment. Sections that move forward through one file share a decoder. */
export class VideoReader {
  readonly #decoders = new Map<SourceFill, Decoder>()

  private constructor(private readonly fps: number) {}

  static async open(sections: readonly SectionNeeds[], assets: Assets, fps: number): Promise<VideoReader> {
    const reader = new VideoReader(fps)
    const decoders: Decoder[] = []
    for (const [section, { length, fills }] of sections.entries()) {
      for (const fill of fills) {
        const [file, index] = [assets.file(fill.source), await assets.frameIndex(fill.source)]
        const [from, to] = [index.shownAt(fill.time ?? 0), index.shownAt(reader.#lastTime(fill, length))]
        const reachable = (open: Decoder): boolean =>
          open.file.fingerprint === file.fingerprint &&
          open.section < section &&
          open.to <= from &&
          index.keyBefore(from) - open.to < seekWorth
        const decoder = decoders.findLast(reachable) ?? { file, index, from, to, section }
        if (!decoders.includes(decoder)) decoders.push(decoder)
        reader.#decoders.set(fill, Object.assign(decoder, { to, section }))
      }
    }
    return reader
  }

  /** For each frame of the mash, the last source frame at or before its time, as the file stores it. */
  read(fill: SourceFill, frames: number): Strip {
    const { time: start = 0, speed = 1 } = fill
    const decoder = this.#decoders.get(fill)
    if (!decoder) throw new Error(`No decoder was planned for ${fill.source}`)
    const { file, index, from, to } = decoder
    decoder.stream ??= openVideo(file, { from, to })
      .filter('tpad', { stop: endClones, stop_mode: 'clone' })
      .filter('settb', 'AVTB')

    const last = index.shownAt(this.#lastTime(fill, frames))
    const length = last === index.shownAt(start) ? 1 : frames
    const time = symbol('T')
    // `fps` shows a frame only until the next one or the stream's end, so all that follows the last is put far off.
    const due = length === 1 ? 0 : time.sub(start + frameSlack).div(speed)
    const timestamp = call('if', call('gt', time, last + endMargin), toSeconds(length + 1, this.fps), due)
    const stream = decoder.stream
      .filter('setpts', timestamp.div(symbol('TB')))
      .filter('fps', { fps: rateText(this.fps), round: 'up', start_time: 0 })
      .filter('trim', { end_frame: length })
    return { stream, length }
  }

  #lastTime({ time = 0, speed = 1 }: SourceFill, length: number): number {
    return time + toSeconds(length - 1, this.fps) * speed
  }
}
