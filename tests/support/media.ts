// Makes and reads media with FFmpeg directly, so that no check depends on the code that it checks.
import { execFileSync } from 'node:child_process'

export const ffmpegPath = process.env.FFMPEG_PATH || 'ffmpeg'
export const ffprobePath = process.env.FFPROBE_PATH || 'ffprobe'
export const bt709Tags = [
  '-colorspace',
  'bt709',
  '-color_primaries',
  'bt709',
  '-color_trc',
  'bt709',
  '-color_range',
  'tv',
]
export const toBt709 = 'scale=out_color_matrix=bt709:out_range=tv,format=yuv420p'

export function runFfmpeg(args: string[], input?: Buffer): Buffer {
  return execFileSync(ffmpegPath, ['-v', 'error', '-y', ...args], { input, maxBuffer: 2 ** 31 })
}

export function probeFile(file: string, ...args: string[]) {
  const json = execFileSync(
    ffprobePath,
    ['-v', 'error', '-of', 'json', '-show_format', '-show_streams', ...args, file],
    { maxBuffer: 2 ** 28 },
  )
  return JSON.parse(json.toString())
}

const bits = 12

/**
 * A video whose every frame shows its own number as 12 upright black or white bars, lowest bit on the left.
 * With `clicks`, it has silent stereo sound but for a 1 ms pulse at each of those seconds.
 */
export function makeNumberedVideo(
  file: string,
  {
    rate = '30',
    seconds = 4,
    width = 192,
    height = 108,
    gop = 12,
    clicks = undefined as number[] | undefined,
    args = [] as string[],
  } = {},
): string {
  const bars = `color=black:s=${bits}x2:r=${rate}:d=${seconds},format=gray,geq=lum='255*mod(floor(N/pow(2,X)),2)',scale=${width}:${height}:flags=neighbor,setsar=1,format=rgb24,${toBt709}`
  const pulses = clicks?.map((time) => `between(t,${time},${time + 0.001})`).join('+') || '0'
  const sound = clicks
    ? ['-f', 'lavfi', '-i', `aevalsrc='0.8*(${pulses})':c=stereo:s=48000:d=${seconds}`]
    : []
  const codec = file.endsWith('.webm')
    ? ['-deadline', 'realtime']
    : ['-c:v', 'libx264', '-preset', 'veryfast']
  runFfmpeg(['-f', 'lavfi', '-i', bars, ...sound, ...codec, '-g', String(gop), ...bt709Tags, ...args, file])
  return file
}

export interface Frame {
  width: number
  height: number
  /** RGB, three bytes a pixel. */
  data: Uint8Array
}

/** Every frame of a video or an image, by its own colour tags. */
export function readFrames(file: string): Frame[] {
  const { width, height } = probeFile(file).streams.find((stream) => stream.codec_type === 'video')
  const exact = 'scale=flags=bilinear+accurate_rnd+full_chroma_int,format=rgb24'
  const bytes = runFfmpeg(['-i', file, '-vsync', 'passthrough', '-vf', exact, '-f', 'rawvideo', '-'])
  const size = width * height * 3
  return Array.from({ length: bytes.length / size }, (_, index) => ({
    width,
    height,
    data: bytes.subarray(index * size, (index + 1) * size),
  }))
}

/** The pixel at fractions of the width and height. */
export function pixelAt({ width, height, data }: Frame, x: number, y: number): number[] {
  const at = (Math.floor(y * height) * width + Math.floor(x * width)) * 3
  return [...data.subarray(at, at + 3)]
}

export function colorDistance(a: number[], b: number[]): number {
  return Math.max(...a.map((value, index) => Math.abs(value - b[index])))
}

/** The number on a frame of `makeNumberedVideo` that fills the picture's width. */
export function frameNumber(frame: Frame): number {
  let number = 0
  for (let bit = 0; bit < bits; bit++)
    if (pixelAt(frame, (bit + 0.5) / bits, 0.5)[1] > 127) number += 2 ** bit
  return number
}

/** One channel of a file's sound at 48 kHz. */
export function readSound(file: string, channel = 0): Float32Array {
  const bytes = runFfmpeg([
    '-i',
    file,
    '-vn',
    '-af',
    `pan=mono|c0=c${channel}`,
    '-ar',
    '48000',
    '-f',
    'f32le',
    '-',
  ])
  return new Float32Array(new Uint8Array(bytes).buffer)
}

/** The seconds at which the sound first rises past `level` after 20 ms below it. */
export function clickTimes(samples: Float32Array, level = 0.25): number[] {
  const times = []
  let last = -Infinity
  samples.forEach((sample, index) => {
    if (Math.abs(sample) < level) return
    if (index - last > 960) times.push(index / 48000)
    last = index
  })
  return times
}

/** The level in dB of full scale between two moments. */
export function levelOf(samples: Float32Array, from = 0, to = samples.length / 48000): number {
  const part = samples.subarray(Math.round(from * 48000), Math.round(to * 48000))
  return 10 * Math.log10(part.reduce((sum, sample) => sum + sample * sample, 0) / part.length)
}
