import { GraphError } from './errors.ts'
import { call, symbol, type Expression } from './expression.ts'
import { filter, multiFilter, Stream, type AudioStream, type Clip, type VideoStream } from './nodes.ts'

/** One stream, or a picture with its sound. */
type Part = VideoStream | AudioStream | Clip
type Like<Given extends Part> = Given extends Stream ? Given : Clip

function checkRange(name: string, start: number, end = Infinity): void {
  if (!(start >= 0 && end > start))
    throw new GraphError(
      `${name} needs a start of 0 or more and an end after it, but got ${start} and ${end}.`,
    )
}

function during(name: string, start: number, end?: number): Expression {
  checkRange(name, start, end)
  const begun = call('gte', symbol('t'), start)
  return end === undefined ? begun : begun.mul(call('lt', symbol('t'), end))
}

/** The part from `start` up to `end` seconds, moved to begin at 0. */
export function trim<Given extends Part>(part: Given, start: number, end?: number): Like<Given>
export function trim(part: Part, start: number, end?: number): Stream | Clip {
  if (!(part instanceof Stream))
    return { video: trim(part.video, start, end), audio: trim(part.audio, start, end) }
  checkRange('trim', start, end)
  const prefix = part.type === 'audio' ? 'a' : ''
  return (part as Stream).filter(`${prefix}trim`, { start, end }).filter(`${prefix}setpts`, 'PTS-STARTPTS')
}

/** The parts one after another. Pictures must have one size. */
export function concat<Given extends Part>(parts: readonly Given[]): Like<Given>
export function concat(parts: readonly Part[]): Stream | Clip {
  const [first] = parts
  if (!first) throw new GraphError('concat needs at least one part.')
  const streams = parts.flatMap((part): Stream[] =>
    part instanceof Stream ? [part] : [part.video, part.audio],
  )
  const n = parts.length
  if (first instanceof Stream)
    return filter('concat', streams, first.type === 'audio' ? { n, v: 0, a: 1 } : { n, v: 1, a: 0 })
  const [video, audio] = multiFilter('concat', streams, { n, v: 1, a: 1 }, ['video', 'audio'])
  return { video, audio }
}

/** The parts with a new gap between each two, to give to `concat`. */
export function separator<Given extends Part>(
  parts: readonly Given[],
  gap: (index: number) => Like<Given>,
): (Given | Like<Given>)[] {
  return parts.flatMap((part, at) => (at ? [gap(at - 1), part] : [part]))
}

/** A plain picture, endless if it has no duration. */
export function color(
  fill: string,
  width: number,
  height: number,
  duration?: number,
  rate?: number | string,
): VideoStream {
  return filter('color', [], { color: fill, size: `${width}x${height}`, duration, rate })
}

/** Silent stereo at 48 kHz, endless if it has no duration. */
export function silence(duration?: number): AudioStream {
  return filter('anullsrc', [], { channel_layout: 'stereo', sample_rate: 48000, duration })
}

/** Black from `start` up to `end` seconds. */
export function blackout(video: VideoStream, start: number, end?: number): VideoStream {
  return video.filter('drawbox', {
    color: 'black',
    thickness: 'fill',
    replace: true,
    enable: during('blackout', start, end),
  })
}

/** Silent from `start` up to `end` seconds. */
export function mute(audio: AudioStream, start: number, end?: number): AudioStream {
  // A filter is switched on for whole frames, so short ones keep the edges within 64 samples.
  return audio
    .filter('asetnsamples', { n: 64, pad: false })
    .filter('volume', { volume: 0, enable: during('mute', start, end) })
}

/** Blurred by a radius in pixels, throughout or from `start` up to `end` seconds. */
export function boxblur(video: VideoStream, radius: number, start?: number, end?: number): VideoStream {
  // FFmpeg refuses a radius of half a plane or more, and colour planes may be the smaller.
  const within = (wanted: Expression | number, width: string, height: string): Expression =>
    call('min', wanted, call('min', symbol(width), symbol(height)).sub(1).div(2))
  return video.filter('boxblur', {
    luma_radius: within(radius, 'w', 'h'),
    chroma_radius: within(symbol('cw').div(symbol('w')).mul(radius), 'cw', 'ch'),
    enable: start === undefined ? undefined : during('boxblur', start, end),
  })
}
