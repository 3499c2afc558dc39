import { call, symbol, type VideoStream } from '../../../ffmpeg/index.ts'
import { toSeconds } from '../../../lib/mash/time.ts'
import type { SourceFill } from '../../../lib/scene/types.ts'
import { openVideo } from '../../media/picture.ts'
import { frameSlack } from '../frame-index.ts'
import { lastTime, type Decoder, type DecoderPlan } from '../segments/decoders.ts'
import { rateText, type Strip } from './stage.ts'

/** Clones of a stream's last frame that move its end clear of that frame, whatever rate it claims. */
const endClones = 32
const endMargin = 2e-4

/** Opens the videos of a segment. */
export class VideoReader {
  readonly #streams = new Map<Decoder, VideoStream>()

  constructor(
    private readonly plan: DecoderPlan,
    private readonly fps: number,
  ) {}

  /** For each frame of the mash, the last source frame at or before its time, as the file stores it. */
  read(fill: SourceFill, frames: number): Strip {
    const { time: start = 0, speed = 1 } = fill
    const decoder = this.plan.byFill.get(fill)
    if (!decoder) throw new Error(`No decoder was planned for ${fill.source}`)
    const { file, index, from, to } = decoder
    const decoded =
      this.#streams.get(decoder) ??
      openVideo(file, { from, to, threads: this.plan.threads })
        .filter('tpad', { stop: endClones, stop_mode: 'clone' })
        .filter('settb', 'AVTB')
    this.#streams.set(decoder, decoded)

    const last = index.shownAt(lastTime(fill, frames, this.fps))
    const length = last === index.shownAt(start) ? 1 : frames
    const time = symbol('T')
    // `fps` shows a frame only until the next one or the stream's end, so all that follows the last is put far off.
    const due = length === 1 ? 0 : time.sub(start + frameSlack).div(speed)
    const timestamp = call('if', call('gt', time, last + endMargin), toSeconds(length + 1, this.fps), due)
    const stream = decoded
      .filter('setpts', timestamp.div(symbol('TB')))
      .filter('fps', { fps: rateText(this.fps), round: 'up', start_time: 0 })
      .filter('trim', { end_frame: length })
    return { stream, length }
  }
}
