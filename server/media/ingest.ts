// What the server makes of an upload once `probeFile` has given its facts.
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { Writable } from 'node:stream'
import { Command, filter, output, type VideoStream } from '../../ffmpeg/index.ts'
import type { Size } from '../../lib/scene/types.ts'
import { fitWithin } from './cut.ts'
import type { Derived, DeriveOptions } from './derived.ts'
import { notMedia } from './errors.ts'
import { stallTimeout } from './input.ts'
import { writeWhole } from './write-whole.ts'
import { openVideo, showPicture, videoOf } from './picture.ts'
import { frameBytes, openSound, sampleRate } from './sound.ts'
import { readStill, saveWebp } from './still.ts'
import type { MediaFile } from './types.ts'

export type { Derived } from './derived.ts'
export { makeProxy, proxyReason } from './proxy.ts'

const thumbnailBox = { width: 320, height: 320 }
const tileBox = { width: 256, height: 72 }
/** A row of this many of the widest tiles is within WebP's 16,383 pixels. */
const mostTiles = 60
const shortestInterval = 0.5
/** Each seek holds a decoder open, so only a few share a process. */
const seeksInOneProcess = 6
/** Up to this many pixels in all, a minute of 1080p, it is quicker to decode every frame than to seek. */
const mostDecodedPixels = 1920 * 1080 * 1800
const peaksPerSecond = 100

/** `count` frames of `size`, as RGBA. */
async function readFrames(
  file: MediaFile,
  frames: VideoStream,
  count: number,
  size: Size,
  signal?: AbortSignal,
): Promise<Buffer[]> {
  const target = output(
    frames.filter('format', 'rgba'),
    { url: 'pipe:1' },
    { f: 'rawvideo', r: 1, 'frames:v': count },
  )
  const { stdout } = await new Command(target).run({ signal, stallTimeout })
  const bytes = size.width * size.height * 4
  const last = Math.floor(stdout.length / bytes) - 1
  if (last < 0) throw notMedia(file, 'its picture cannot be decoded')
  return Array.from({ length: count }, (_, at) =>
    stdout.subarray(Math.min(at, last) * bytes).subarray(0, bytes),
  )
}

/** The frame that shows at the start of each interval. */
function framesInOnePass(
  file: MediaFile,
  count: number,
  interval: number,
  size: Size,
  signal?: AbortSignal,
): Promise<Buffer[]> {
  const picked = openVideo(file, { from: 0, to: Infinity })
    .filter('settb', 'AVTB')
    .filter('setpts', `PTS/${interval}`)
    .filter('tpad', { stop: 1, stop_mode: 'clone' })
    .filter('fps', { fps: 1, start_time: 0, round: 'up', eof_action: 'pass' })
  return readFrames(file, showPicture(picked, file, { size, format: 'gbrap' }), count, size, signal)
}

/** The key frame at or before each time. */
async function framesBySeeking(
  file: MediaFile,
  times: number[],
  size: Size,
  signal?: AbortSignal,
): Promise<Buffer[]> {
  const { keyTimes, start } = videoOf(file)
  const wanted = times.map((time) => keyTimes.findLast((key) => key <= time) ?? start)
  const keys = [...new Set(wanted)]
  const frames: Buffer[] = []
  for (let at = 0; at < keys.length; at += seeksInOneProcess) {
    const parts = keys.slice(at, at + seeksInOneProcess).map((time) => {
      const frame = openVideo(file, { from: time, to: time, threads: 1 })
        .filter('select', `gte(t,${time - 0.001})`)
        .filter('trim', { end_frame: 1 })
      return showPicture(frame, file, { size, format: 'gbrap' }).filter('setsar', 1).filter('setpts', 0)
    })
    const joined = filter('concat', parts, { n: parts.length }).filter('setpts', 'N/TB')
    frames.push(...(await readFrames(file, joined, parts.length, size, signal)))
  }
  return wanted.map((time) => frames[keys.indexOf(time)]!)
}

/** How far the green of some RGBA strays from its mean. */
function contrast(pixels: Buffer): number {
  const greens = pixels.filter((_, at) => at % 4 === 1)
  const mean = greens.reduce((sum, green) => sum + green, 0) / greens.length
  return greens.reduce((sum, green) => sum + Math.abs(green - mean), 0)
}

/** Many videos open on black or on an empty screen, so this is the first tile with a fair share of detail. */
function tellingTile(tiles: Buffer[]): number {
  const contrasts = tiles.map(contrast)
  return contrasts.findIndex((each) => each >= Math.max(...contrasts) / 2)
}

async function makeThumbnail(
  file: MediaFile,
  time: number,
  folder: string,
  signal?: AbortSignal,
): Promise<Derived> {
  const { facts } = file
  // A drawing is as sharp as it is asked to be.
  const zoom = file.format === 'svg' ? thumbnailBox.width : 1
  const size = fitWithin({ width: facts.width * zoom, height: facts.height * zoom }, thumbnailBox)
  const pixels = await readStill(file, { size, time, signal })
  return saveWebp('thumbnail', pixels, size, folder, { ...size })
}

async function makeVideoPreviews(file: MediaFile, folder: string, signal?: AbortSignal): Promise<Derived[]> {
  const { duration } = file.facts
  const video = videoOf(file)
  const size = fitWithin(file.facts, tileBox)
  const count = Math.min(mostTiles, Math.ceil(duration / shortestInterval))
  const interval = duration / count
  const times = Array.from({ length: count }, (_, tile) => tile * interval)
  const tiles =
    video.width * video.height * video.frames <= mostDecodedPixels
      ? await framesInOnePass(file, count, interval, size, signal)
      : await framesBySeeking(file, times, size, signal)
  const rowBytes = size.width * 4
  const rows = Array.from({ length: size.height }, (_, y) =>
    tiles.map((tile) => tile.subarray(y * rowBytes, (y + 1) * rowBytes)),
  )
  const strip = { width: size.width * count, height: size.height }
  return [
    await makeThumbnail(file, tellingTile(tiles) * interval, folder, signal),
    await saveWebp('filmstrip', Buffer.concat(rows.flat()), strip, folder, { ...size, count, interval }),
  ]
}

async function makeWaveform(file: MediaFile, folder: string, signal?: AbortSignal): Promise<Derived> {
  const { duration } = file.facts
  const peaks = new Uint8ClampedArray(Math.ceil(duration * peaksPerSecond))
  const bucketSamples = (sampleRate / peaksPerSecond) * 2
  let samples = 0
  let rest: Buffer = Buffer.alloc(0)
  const meter = new Writable({
    write(chunk: Buffer, _encoding, done) {
      const bytes = Buffer.concat([rest, chunk])
      const whole = bytes.length - (bytes.length % frameBytes)
      for (const sample of new Float32Array(new Uint8Array(bytes.subarray(0, whole)).buffer)) {
        const bucket = Math.floor(samples++ / bucketSamples)
        if (Math.abs(sample) * 255 > peaks[bucket]!) peaks[bucket] = Math.abs(sample) * 255
      }
      rest = bytes.subarray(whole)
      done()
    },
  })
  const sound = openSound(file, { from: 0, to: duration })
  await new Command(output(sound, meter, { f: 'f32le', flush_packets: 0 })).run({ signal, stallTimeout })
  const path = join(folder, 'waveform.bin')
  await writeWhole(path, (draft) => writeFile(draft, peaks))
  return {
    type: 'waveform',
    source: 'bin',
    path,
    mimeType: 'application/octet-stream',
    decoded: { rate: peaksPerSecond },
  }
}

/** Writes into `folder` whichever of a thumbnail, a filmstrip and a waveform the file has. */
export async function makePreviews(
  file: MediaFile,
  folder: string,
  { signal }: DeriveOptions = {},
): Promise<Derived[]> {
  const { type, hasAudio } = file.facts
  const previews: Derived[] = []
  if (type === 'image') previews.push(await makeThumbnail(file, 0, folder, signal))
  if (type === 'video') previews.push(...(await makeVideoPreviews(file, folder, signal)))
  if (hasAudio) previews.push(await makeWaveform(file, folder, signal))
  return previews
}
