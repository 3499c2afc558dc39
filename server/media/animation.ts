// FFmpeg cannot decode animated WebP, so sharp does, and its frames are piped in with their times.
import { input, type VideoStream } from '../../ffmpeg/index.ts'
import type { Size } from '../../lib/scene/types.ts'
import { upright } from './orientation.ts'
import type { Description, MediaFile, VideoTrack } from './types.ts'

const bytesAtOnce = 64e6

/** `delays` are in milliseconds. */
export function describeAnimation(size: Size, delays: number[], hasAlpha: boolean): Description {
  let end = 0
  const times = delays.map((delay) => {
    const start = end
    // Browsers take the shortest delays for ones that were never set.
    end += delay > 10 ? delay : 100
    return start / 1000
  })
  const video: VideoTrack = {
    ...size,
    index: 0,
    codec: 'webp',
    pixelFormat: 'rgba',
    pixelAspect: 1,
    orientation: upright,
    hasMatrix: false,
    color: { matrix: 'gbr', fullRange: true, tagged: true },
    interlaced: false,
    start: 0,
    lastFrame: times.at(-1) ?? 0,
    frames: times.length,
    lag: 0,
    keyTimes: times,
    seekTimes: times,
    longestGop: 1,
  }
  const fps = Math.round((times.length * 1e6) / end) / 1000
  const facts = { type: 'video', ...size, duration: end / 1000, hasAudio: false, hasAlpha, fps } as const
  return { facts, format: 'webp', mimeType: 'image/webp', origin: 0, video }
}

/** IVF is the least that FFmpeg takes as frames with times: one header for the file, and one for each frame. */
async function* ivf(
  file: MediaFile,
  { width, height, keyTimes }: VideoTrack,
  first: number,
  end: number,
): AsyncGenerator<Buffer> {
  const header = Buffer.alloc(32)
  header.write('DKIF\0\0\x20\0RGBA', 'latin1')
  header.writeUInt16LE(height, header.writeUInt16LE(width, 12))
  header.writeUInt32LE(1, header.writeUInt32LE(1000, 16))
  yield header
  const { decodeFrames } = await import('./image.ts')
  const frameBytes = width * height * 4
  const step = Math.ceil(bytesAtOnce / frameBytes)
  for (let page = first; page < end; page += step) {
    const pixels = await decodeFrames(file, page, Math.min(step, end - page))
    for (let frame = 0; frame * frameBytes < pixels.length; frame++) {
      const head = Buffer.alloc(12)
      head.writeUInt32LE(Math.round(keyTimes[page + frame]! * 1000), head.writeUInt32LE(frameBytes))
      yield head
      yield pixels.subarray(frame * frameBytes, (frame + 1) * frameBytes)
    }
  }
}

/** The frames from the one that shows at `from` to the one that shows at `to`. */
export function openAnimation(file: MediaFile, video: VideoTrack, from: number, to: number): VideoStream {
  const showing = (time: number): number =>
    Math.max(
      0,
      video.keyTimes.findLastIndex((start) => start <= time),
    )
  const frames = { [Symbol.asyncIterator]: () => ivf(file, video, showing(from), showing(to) + 1) }
  return input(frames, { f: 'ivf', 'c:v': 'rawvideo', copyts: true }).video
}
