import { GraphError } from './errors.ts'
import type { Metadata } from './metadata.ts'
import type { FilterNode } from './nodes.ts'
import { optionValue } from './options.ts'
import { baseName } from './pads.ts'
import { parseExpression } from './parse-expression.ts'
import { readChannels, readRatio, readSize, readTime } from './units.ts'

/** While tracing, what is not known is NaN, which then spreads through the arithmetic by itself. */
export type Facts = Required<Omit<Metadata, 'type' | 'codec'>>

export const unknownFacts: Facts = {
  width: NaN,
  height: NaN,
  rate: NaN,
  start: NaN,
  duration: NaN,
  sampleRate: NaN,
  channels: NaN,
}

/** Looks an option up by its position (-1 for none) and its names. */
type Read = (position: number, ...names: string[]) => string | undefined
type Rule = (main: Facts, read: Read, inputs: readonly Facts[]) => Partial<Facts>

function evaluate(text: string | undefined, values: Record<string, number> = {}): number {
  try {
    const expression = parseExpression(text ?? '')
    return typeof expression === 'number' ? expression : expression.eval(values)
  } catch (error) {
    if (error instanceof GraphError) return NaN
    throw error
  }
}

const isOn = (text: string | undefined): boolean => text === '1' || text === 'true'
const time = (text: string | undefined, fallback: number): number =>
  text === undefined ? fallback : (readTime(text) ?? NaN)
const sizeOf = (text: string): Pick<Facts, 'width' | 'height'> => {
  const { width = NaN, height = NaN } = readSize(text)
  return { width, height }
}
const endOf = ({ start, duration }: Facts): number => start + duration
const total = (inputs: readonly Facts[], field: keyof Facts): number =>
  inputs.reduce((sum, each) => sum + each[field], 0)

/** A width and a height that may refer to each other and to the input's. */
function sides({ width: iw, height: ih }: Facts, across = 'iw', down = 'ih'): [number, number] {
  const known = { iw, ih, in_w: iw, in_h: ih, a: iw / ih }
  const first = Math.trunc(evaluate(across, known))
  const height = Math.trunc(evaluate(down, { ...known, ow: first, out_w: first }))
  const width = Math.trunc(evaluate(across, { ...known, oh: height, out_h: height }))
  return [width === 0 ? iw : width, height === 0 ? ih : height]
}

const scale: Rule = (main, read) => {
  const across = read(0, 'w', 'width')
  const down = read(1, 'h', 'height')
  const size = read(-1, 's', 'size') ?? (down === undefined ? across : undefined)
  let [width, height] = size
    ? sides(main, ...Object.values(sizeOf(size)).map(String))
    : sides(main, across, down)
  const aspect = main.width / main.height
  if (width < 0 && height < 0) [width, height] = [main.width, main.height]
  if (width < 0) width = Math.round((height * aspect) / -width) * -width
  if (height < 0) height = Math.round(width / aspect / -height) * -height
  const fit = read(-1, 'force_original_aspect_ratio') ?? '0'
  if (fit === '0' || fit === 'disable') return { width, height }
  const shrink = fit === '1' || fit === 'decrease'
  const step = Number(read(-1, 'force_divisible_by') ?? 1)
  const fitted = (given: number, exact: number): number =>
    shrink
      ? Math.floor(Math.min(given, Math.round(exact)) / step) * step
      : Math.ceil(Math.max(given, Math.round(exact)) / step) * step
  return { width: fitted(width, height * aspect), height: fitted(height, width / aspect) }
}

/** An odd side is rounded down or not by the pixel format, which only FFmpeg knows. */
const reframe: Rule = (main, read) => {
  const asked = sides(main, read(0, 'w', 'width', 'out_w'), read(1, 'h', 'height', 'out_h'))
  const [width, height] = asked.map((side) =>
    read(-1, 'aspect') || (side % 2 && !isOn(read(-1, 'exact'))) ? NaN : side,
  )
  return { width, height }
}

const trim: Rule = (main, read) => {
  if (read(-1, 'start_pts', 'end_pts')) return { start: NaN, duration: NaN }
  const counted = (unit: string, perSecond: number, side: string): number | undefined => {
    const count = read(-1, `${side}_${unit}`)
    return count === undefined ? undefined : main.start + Number(count) / perSecond
  }
  const edge = (position: number, side: string, fallback: number): number =>
    counted('frame', main.rate, side) ??
    counted('sample', main.sampleRate, side) ??
    time(read(position, side, `${side}i`), fallback)
  const start = Math.max(main.start, edge(0, 'start', -Infinity))
  const end = Math.min(
    endOf(main),
    edge(1, 'end', Infinity),
    start + time(read(-1, 'duration', 'durationi'), Infinity),
  )
  return { start, duration: Math.max(0, end - start) }
}

const retime: Rule = (main, read) => {
  const { start, rate, sampleRate } = main
  const moved = (elapsed: number, TB: number): number =>
    TB *
    evaluate(read(0, 'expr') ?? 'PTS', {
      TB,
      PTS: (start + elapsed) / TB,
      T: start + elapsed,
      STARTPTS: start / TB,
      STARTT: start,
      N: elapsed * (rate || sampleRate),
      FR: rate,
      FRAME_RATE: rate,
      SR: sampleRate,
      SAMPLE_RATE: sampleRate,
    })
  const zero = moved(0, 1)
  const stretch = moved(1, 1) - zero
  // Only a steady change is traced, and only one that does not depend on the time base.
  const steady = Math.abs(moved(7.25, 1 / 1024) - zero - 7.25 * stretch) < 1e-6
  if (!steady) return { start: NaN, duration: NaN, rate: NaN }
  return { start: zero, duration: main.duration * stretch, rate: rate / stretch }
}

const combine: Rule = (main, read, inputs) => {
  const action = read(-1, 'eof_action')
  const ends = inputs.map(endOf)
  if (isOn(read(-1, 'shortest')) || action === 'endall' || action === '1')
    return { duration: Math.min(...ends) - main.start }
  return action === 'pass' || action === '2' || read(-1, 'repeatlast') === '0'
    ? {}
    : { duration: Math.max(...ends) - main.start }
}

const deinterlace =
  (usual: string): Rule =>
  ({ rate }, read) => ({
    rate: /field|1|3/.test(read(0, 'mode') ?? usual) ? rate * 2 : rate,
  })

const length = (text: string | undefined): Partial<Facts> => {
  const duration = time(text, Infinity)
  return { start: 0, duration: duration < 0 ? Infinity : duration }
}

const pattern =
  (first: number): Rule =>
  (_, read) => ({
    ...sizeOf(read(first, 's', 'size') ?? '320x240'),
    rate: readRatio(read(first + 1, 'r', 'rate') ?? '25'),
    ...length(read(first + 2, 'd', 'duration')),
  })

const resample = (text: string | undefined, usual: number): number =>
  text === undefined ? usual : evaluate(text)
const remix = (text: string | undefined, usual: number): number | undefined =>
  text === undefined ? usual : readChannels(text)

/** Each name of a key shares its rule. */
const table: Record<string, Rule> = {
  [`acompressor afade alimiter alphaextract anull asendcmd asetnsamples asettb asplit blackdetect boxblur chromakey
    colorbalance colorchannelmixer colorkey convolution copy curves drawbox drawtext eq equalizer fade format gblur
    geq hflip highpass hue lowpass lut lut3d lutrgb lutyuv negate null paletteuse perspective premultiply sendcmd
    setdar setparams setsar settb showinfo split subtitles tonemap unpremultiply unsharp vflip volume`]:
    () => ({}),
  'scale zscale': scale,
  'crop pad': reframe,
  'trim atrim': trim,
  'setpts asetpts': retime,
  'overlay blend alphamerge': combine,
  yadif: deinterlace('send_frame'),
  bwdif: deinterlace('send_field'),
  color: pattern(1),
  'testsrc testsrc2 smptebars smptehdbars nullsrc rgbtestsrc': pattern(0),
  fps: (_, read) => ({
    rate: readRatio(read(0, 'fps') ?? '25'),
    ...(read(1, 'start_time') ? { start: NaN, duration: NaN } : {}),
  }),
  transpose: ({ width, height }, read) =>
    read(1, 'passthrough') ? { width: NaN, height: NaN } : { width: height, height: width },
  hstack: (main, read, inputs) => ({ ...combine(main, read, inputs), width: total(inputs, 'width') }),
  vstack: (main, read, inputs) => ({ ...combine(main, read, inputs), height: total(inputs, 'height') }),
  xfade: (_, read, [, next]) => ({ duration: time(read(2, 'offset'), 0) + (next?.duration ?? NaN) }),
  tpad: ({ duration, rate }, read) => {
    const frames = (position: number, name: string): number => {
      const count = Number(read(position, name) ?? 0)
      return count < 0 ? Infinity : count && count / rate
    }
    return {
      duration:
        duration +
        time(read(4, 'start_duration'), frames(0, 'start')) +
        time(read(5, 'stop_duration'), frames(1, 'stop')),
    }
  },
  'loop aloop': ({ duration, rate, sampleRate }, read) => {
    const loops = Number(read(0, 'loop') ?? 0)
    const part = Math.min(duration, Number(read(1, 'size') ?? 0) / (rate || sampleRate))
    // FFmpeg 5.1 leaves gaps in time when it repeats a part of a video.
    const uneven = rate > 0 && loops > 1 && part < duration
    return { duration: loops < 0 ? Infinity : uneven ? NaN : duration + loops * part }
  },
  sine: (_, read) => ({
    channels: 1,
    sampleRate: resample(read(2, 'r', 'sample_rate'), 44100),
    ...length(read(3, 'd', 'duration')),
  }),
  anullsrc: (_, read) => ({
    channels: remix(read(0, 'cl', 'channel_layout'), 2),
    sampleRate: resample(read(1, 'r', 'sample_rate'), 44100),
    ...length(read(3, 'd', 'duration')),
  }),
  atempo: ({ duration }, read) => ({ duration: duration / evaluate(read(0, 'tempo') ?? '1') }),
  adelay: ({ duration, sampleRate }, read) => {
    const delays = (read(0, 'delays') ?? '0').split('|')
    const perSecond = (text: string): number =>
      text.endsWith('S') ? sampleRate : text.endsWith('s') ? 1 : 1000
    return { duration: duration + Math.max(...delays.map((text) => parseFloat(text) / perSecond(text))) }
  },
  apad: ({ duration, sampleRate }, read) => {
    const amount = (name: string): number | undefined => {
      const samples = read(-1, `${name}_len`)
      return samples ? Number(samples) / sampleRate : readTime(read(-1, `${name}_dur`))
    }
    return { duration: Math.max(duration, amount('whole') ?? duration + (amount('pad') ?? Infinity)) }
  },
  amix: (main, read, inputs) => {
    const mode = read(1, 'duration') ?? 'longest'
    const pick = /shortest|1/.test(mode) ? Math.min : Math.max
    return {
      duration: /first|2/.test(mode) ? main.duration : pick(...inputs.map(({ duration }) => duration)),
    }
  },
  aresample: (main, read) => ({
    sampleRate: resample(read(0, 'sample_rate', 'osr', 'out_sample_rate'), main.sampleRate),
    channels: remix(read(-1, 'ochl', 'out_chlayout', 'ocl', 'out_channel_layout'), main.channels),
  }),
  aformat: (main, read) => ({
    sampleRate: resample(read(1, 'r', 'sample_rates'), main.sampleRate),
    channels: remix(read(2, 'cl', 'channel_layouts'), main.channels),
  }),
  pan: (_, read) => ({ channels: readChannels(read(0, 'args')?.split('|')[0]?.trim()) }),
  loudnorm: () => ({ sampleRate: NaN }),
}

const rules = new Map(
  Object.entries(table).flatMap(([names, rule]) => names.split(/\s+/).map((name) => [name, rule])),
)

/** Each segment lasts as long as its longest stream. */
function concatenate(inputs: readonly Facts[], count: number): Facts[] {
  let offset = 0
  for (let at = 0; at < inputs.length - count; at += count)
    offset += Math.max(...inputs.slice(at, at + count).map(endOf))
  return inputs.slice(0, count).map((first, pad) => ({
    ...first,
    rate: inputs.every(({ rate }, at) => at % count !== pad || rate === first.rate) ? first.rate : NaN,
    duration: offset + endOf(inputs.at(pad - count)!) - first.start,
  }))
}

/** The facts of each of a filter's outputs. A filter that has no rule could change anything. */
export function traceFilter({ name, options, outputTypes }: FilterNode, inputs: readonly Facts[]): Facts[] {
  if (baseName(name) === 'concat') return concatenate(inputs, outputTypes.length)
  const rule = rules.get(baseName(name))
  const main = inputs[0] ?? unknownFacts
  const read: Read = (position, ...names) =>
    optionValue(options, ...names) ?? (options[position]?.[0] ? undefined : options[position]?.[1])
  const facts = rule ? { ...main, ...rule(main, read, inputs) } : unknownFacts
  return outputTypes.map(() => facts)
}
