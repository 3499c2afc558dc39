import { FFmpegError, ffprobeLines } from '../../ffmpeg/index.ts'
import { notMedia } from './errors.ts'
import { addressOf, guardOptions, stallTimeout, type Openable } from './input.ts'

/** ffprobe's fields, with dispositions, tags and side data among them. Those that it does not know are absent. */
export type Fields = Partial<Record<string, string>>

/** Times are the file's own, in the stream's time base. */
export interface ScannedStream {
  index: number
  fields: Fields
  packets: number
  /** Where the first packet that is shown begins, and where the last one ends. */
  start: number
  end: number
  /** How often the clock leaps, by how much in all, and where the packets since the last leap end. */
  leaps: { count: number; total: number; end: number }
  /** When the next packet should be decoded, and the most that one has been late. */
  due: number
  longestGap: number
  /** Samples that the decoder drops from the end of the sound. */
  padding: number
  /** For pictures only, in decode order. A missing timestamp is NaN. */
  pts: number[]
  dts: number[]
  flags: number[]
}

export const keyFlag = 1
/** An edit list cuts the packet out. It is decoded only because others depend on it. */
export const hiddenFlag = 2

export interface Scan {
  format: string
  startsLate?: boolean
  streams: ScannedStream[]
}

const entries = [
  'format=format_name',
  'packet=codec_type,stream_index,pts,dts,duration,flags',
  'packet_side_data=discard_padding',
  'stream=index,codec_type,codec_name,codec_tag_string,profile,time_base,start_time,duration,' +
    'width,height,pix_fmt,sample_aspect_ratio,field_order,r_frame_rate,avg_frame_rate,has_b_frames,nb_frames,' +
    'color_range,color_space,color_transfer,color_primaries,sample_rate,channels,channel_layout',
  'stream_disposition=default,attached_pic,timed_thumbnails',
  'stream_tags=alpha_mode',
  'stream_side_data=displaymatrix',
].join(':')

/** Ticks a second in MPEG's transport and program streams, the only ones whose clock may leap. */
const mpegClock = 90000
/** A step outside these seconds is no pause in a recording, but another clock. */
export const steadySteps = [-0.5, 10] as const

export function isLeap(seconds: number): boolean {
  return seconds < steadySteps[0] || seconds > steadySteps[1]
}

export function ratio(text: string | undefined): number {
  const [top = NaN, bottom = NaN] = (text ?? '').split(/[/:]/).map(Number)
  return top > 0 && bottom > 0 ? top / bottom : 0
}

/** The prefixes of nested fields differ between versions, so they are dropped. */
function readFields(line: string): Fields {
  const fields: Fields = {}
  for (const [, name, value] of line.matchAll(/(\w+)=((?:[^|\\]|\\.)*)/g))
    if (!/^(N\/A|unknown|unspecified|reserved.*|)$/.test(value!)) fields[name!.toLowerCase()] = value
  return fields
}

function addPacket(stream: ScannedStream, { pts, dts, duration, flags = '', codec_type }: Fields): void {
  const time = Number(pts ?? dts)
  const hidden = flags.includes('D')
  stream.packets++
  stream.padding = 0
  // The last packet of a Vorbis stream may have a negative length, which comes as an unsigned number.
  const length = codec_type === 'audio' ? Math.max(0, Number(duration ?? 0) | 0) : Number(duration ?? 0)
  const { leaps } = stream
  const step = Number(dts) - stream.due
  if (isLeap(step / mpegClock))
    stream.leaps = { count: leaps.count + 1, total: leaps.total + step, end: -Infinity }
  if (step > stream.longestGap) stream.longestGap = step
  if (dts) stream.due = Number(dts) + length
  if (!hidden && !Number.isNaN(time)) {
    stream.leaps.end = Math.max(stream.leaps.end, time + length)
    stream.start = Math.min(stream.start, time)
    stream.end = Math.max(stream.end, time + length)
  }
  if (codec_type !== 'video') return
  stream.pts.push(Number(pts))
  stream.dts.push(Number(dts))
  stream.flags.push((flags.includes('K') ? keyFlag : 0) | (hidden ? hiddenFlag : 0))
}

/** ProRes frames that name no colours make FFmpeg forget the ones that their container names. */
async function containerColors(file: Openable, index: number, signal?: AbortSignal): Promise<Fields> {
  const fields: Fields = {}
  const entries = { select_streams: index, show_entries: 'stream=color_space,color_primaries,color_transfer' }
  const options = { ...guardOptions(file), nofind_stream_info: true, ...entries }
  const onLine = (line: string): void => void Object.assign(fields, readFields(line))
  await ffprobeLines(addressOf(file), { options, signal, stallTimeout, onLine })
  return fields
}

/**
 * Reads a file's headers and lists its packets, decoding almost nothing. Headers alone are not enough:
 * recordings have no duration, MP3s only a guess at one, and few containers seek to the right key frame.
 */
export async function scanFile(file: Openable, signal?: AbortSignal): Promise<Scan> {
  const scan: Scan = { format: '', startsLate: file.startsLate, streams: [] }
  const streamAt = (index: number): ScannedStream =>
    (scan.streams[index] ??= {
      index,
      fields: {},
      packets: 0,
      start: Infinity,
      end: -Infinity,
      leaps: { count: 0, total: 0, end: -Infinity },
      due: NaN,
      longestGap: 0,
      padding: 0,
      pts: [],
      dts: [],
      flags: [],
    })
  let current: ScannedStream | undefined
  const onLine = (line: string): void => {
    const fields = readFields(line)
    if (line.startsWith('packet|')) addPacket((current = streamAt(Number(fields.stream_index))), fields)
    else if (fields.index) Object.assign((current = streamAt(Number(fields.index))).fields, fields)
    else if (fields.format_name) scan.format = fields.format_name.split(',')[0]!
    // Side data may be on a line of its own.
    if (current && fields.displaymatrix)
      current.fields.displaymatrix = fields.displaymatrix.replaceAll('\\n', ' ')
    if (current && fields.discard_padding) current.padding = Number(fields.discard_padding)
  }
  const options = { ...guardOptions(file), show_entries: entries }
  await ffprobeLines(addressOf(file), { options, signal, stallTimeout, onLine }).catch((error: unknown) => {
    throw error instanceof FFmpegError && error.exitCode ? notMedia(file) : error
  })
  const unknown = ({ fields, packets }: ScannedStream): boolean =>
    packets > 1 &&
    !!fields.codec_name &&
    (fields.codec_type === 'video' ? !fields.pix_fmt : fields.channels === '0')
  if (!file.startsLate && scan.streams.some(unknown)) return scanFile({ ...file, startsLate: true }, signal)
  const prores = scan.streams.find(({ fields }) => fields.codec_name === 'prores' && !fields.color_space)
  if (prores) Object.assign(prores.fields, await containerColors(file, prores.index, signal))
  return { ...scan, streams: scan.streams.filter(({ packets }) => packets) }
}

/** Cover art and chapter pictures are video streams too. */
export function isMovingPicture({ fields }: ScannedStream): boolean {
  return fields.codec_type === 'video' && fields.attached_pic !== '1' && fields.timed_thumbnails !== '1'
}
