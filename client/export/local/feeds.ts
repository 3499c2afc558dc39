import {
  AudioSample,
  AudioSampleSource,
  VideoSample,
  VideoSampleSource,
  type AudioCodec,
  type Output,
  type VideoCodec,
} from 'mediabunny'
import type { OutputSettings } from '../../../lib/api/output-settings.ts'
import { rateOf, toSeconds } from '../../../lib/mash/time.ts'
import type { SettledMash } from '../../../lib/mash/types.ts'
import { createContext } from '../../playback/canvas.ts'
import { Stage, type Course, type Cue } from '../../playback/picture/stage.ts'
import { mixOf, planOf } from '../../playback/sound/mix.ts'
import { sampleRate, skipped, toSamples, type Sound } from '../../playback/sound/sound.ts'
import type { Sources } from '../../state/editor.ts'
import { pictureQuality, soundQuality } from './codecs.ts'
import { normalised } from './loudness.ts'
import { bt709, writeI420 } from './yuv.ts'

/** Fills one track of the output, piece by piece. */
export interface Feed {
  /** Seconds that it has written. Infinite once it is done. */
  readonly position: number
  advance(): Promise<void>
  close(): void
}

const blockFrames = sampleRate / 4
/** The shortest packet of any codec in use, which bounds the room that an index needs. */
const shortestPacket = 480

function fail(error: unknown): never {
  throw error
}

/** Paints a frame as the player would, but refuses one with a missing file. */
export async function paintExactly(
  stage: Stage,
  context: CanvasRenderingContext2D,
  mash: SettledMash,
  frame: number,
  due?: Cue['due'],
): Promise<void> {
  const prepared = await stage.prepare(mash, frame, { need: 'exact', due })
  prepared.faults.forEach(fail)
  prepared.paint(context)
}

export function pictureFeed(
  output: Output,
  codec: VideoCodec,
  settings: OutputSettings,
  sources: Sources,
): Feed {
  const { mash, frames, crf } = settings
  const { width, height, fps } = mash
  const count = frames.end - frames.start
  const { numerator, denominator } = rateOf(fps)
  const track = new VideoSampleSource({ codec, quality: pictureQuality(mash, fps, crf) })
  output.addVideoTrack(track, { frameRate: numerator / denominator, maximumPacketCount: count })
  const stage = new Stage(sources)
  // Said outright, this keeps the canvas on the GPU although every frame is read back.
  const context = createContext(mash, { willReadFrequently: false })
  const planes = new Uint8Array(width * height * 1.5)
  const course: Course = {
    stepSeconds: toSeconds(1, fps),
    frameAt: (step) => (step < count ? frames.start + step : undefined),
  }
  let step = 0
  return {
    get position() {
      return step < count ? step * course.stepSeconds : Infinity
    },
    async advance() {
      const timestamp = step * course.stepSeconds
      await paintExactly(stage, context, mash, frames.start + step, timestamp)
      stage.scout(mash, course, step++, { need: 'exact' })
      writeI420(context.getImageData(0, 0, width, height), planes)
      const sample = new VideoSample(planes, {
        format: 'I420',
        codedWidth: width,
        codedHeight: height,
        colorSpace: bt709,
        timestamp,
        duration: course.stepSeconds,
      })
      await track.add(sample).finally(() => sample.close())
    },
    close: () => stage.dispose(),
  }
}

export async function soundFeed(
  output: Output,
  codec: AudioCodec,
  { original, from, to, loudness }: OutputSettings,
  sources: Sources,
  signal?: AbortSignal,
): Promise<Feed> {
  const length = toSamples(to) - toSamples(from)
  const plan = planOf(original, sources)
  const mix = (): Sound => skipped(mixOf(original, plan, sources, fail), toSamples(from))
  const sound = loudness === undefined ? mix() : await normalised(mix, length, loudness, signal)
  const track = new AudioSampleSource({ codec, quality: soundQuality })
  output.addAudioTrack(track, { maximumPacketCount: Math.ceil(length / shortestPacket) + 64 })
  let done = 0
  return {
    get position() {
      return done < length ? done / sampleRate : Infinity
    },
    async advance() {
      const first = done
      done = Math.min(length, first + blockFrames)
      const data = (await sound.read(first, done)).map((sample) => Math.max(-1, Math.min(1, sample)))
      const sample = new AudioSample({
        data,
        format: 'f32',
        numberOfChannels: 2,
        sampleRate,
        timestamp: first / sampleRate,
      })
      await track.add(sample).finally(() => sample.close())
    },
    close: () => sound.close(),
  }
}
