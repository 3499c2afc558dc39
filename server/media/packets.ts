import { notMedia } from './errors.ts'
import { notePath, readNote, writeNote } from './notes.ts'
import {
  hiddenFlag,
  isLeap,
  isMovingPicture,
  keyFlag,
  ratio,
  scanFile,
  type Scan,
  type ScannedStream,
} from './scan.ts'
import type { MediaFile, ReadOptions, VideoTrack } from './types.ts'

/** A picture's packets in decode order. Times are those of `openVideo`: seconds from the file's start. */
export interface PacketIndex {
  time: Float64Array
  decodeTime: Float64Array
  /** 1 for a key frame. */
  key: Uint8Array
  /** 1 for a packet that is decoded but not shown, as before an edit list's start. */
  hidden: Uint8Array
}

const bytesPerPacket = 18

function indexIn(buffer: ArrayBufferLike): PacketIndex {
  const count = buffer.byteLength / bytesPerPacket
  return {
    time: new Float64Array(buffer, 0, count),
    decodeTime: new Float64Array(buffer, count * 8, count),
    key: new Uint8Array(buffer, count * 16, count),
    hidden: new Uint8Array(buffer, count * 17, count),
  }
}

/** The usual time between frames, in seconds. */
function frameLength({ fields }: ScannedStream): number {
  return 1 / (ratio(fields.avg_frame_rate) || ratio(fields.r_frame_rate) || 25)
}

/** See `VideoTrack.lag`. */
export function decoderLag(stream: ScannedStream): number {
  const unstamped = Number.isNaN(stream.pts[0]) && !Number.isNaN(stream.dts[0])
  return unstamped ? Number(stream.fields.has_b_frames ?? 0) * frameLength(stream) : 0
}

/** When each packet is shown and decoded, in the file's own seconds. AVI and DVD video leave some of that out. */
function packetTimes(stream: ScannedStream, { time, decodeTime }: PacketIndex): void {
  const { fields, pts, dts } = stream
  const [tick, frame, lag] = [ratio(fields.time_base), frameLength(stream), decoderLag(stream)]
  const reordered = Number(fields.has_b_frames) > 0 && pts.some(Number.isFinite)
  for (let at = 0; at < dts.length; at++)
    decodeTime[at] = [dts[at]! * tick, pts[at]! * tick, decodeTime[at - 1]! + frame, 0].find(Number.isFinite)!
  // A frame that others refer to is shown when the next such frame is decoded.
  for (let at = dts.length - 1, next = decodeTime[at]! + frame; at >= 0; at--) {
    time[at] = Number.isFinite(pts[at]) ? pts[at]! * tick - lag : reordered ? next - lag : decodeTime[at]!
    if (pts[at] !== dts[at]) next = decodeTime[at]!
  }
}

export function indexPackets(
  stream: ScannedStream,
  { origin, clock }: Pick<MediaFile, 'origin' | 'clock'>,
): PacketIndex {
  const index = indexIn(new ArrayBuffer(stream.flags.length * bytesPerPacket))
  const { time, decodeTime, key, hidden } = index
  const firstKey = stream.flags.findIndex((flag) => flag & keyFlag)
  const frame = frameLength(stream)
  packetTimes(stream, index)
  let shift = origin
  stream.flags.forEach((flag, at) => {
    const step = decodeTime[at]! - shift - decodeTime[at - 1]! - frame
    if (clock === 'jumping' && isLeap(step)) shift += step
    time[at] = clock === 'counted' ? at * frame : time[at]! - shift
    decodeTime[at] = clock === 'counted' ? at * frame : decodeTime[at]! - shift
    key[at] = flag & keyFlag
    // A broadcast may be cut anywhere, and what comes before its first key frame cannot be decoded.
    hidden[at] = Number(!!(flag & hiddenFlag) || at < firstKey)
  })
  return index
}

/** The time of every frame that is shown, in order. */
export function frameTimes({ time, hidden }: PacketIndex): Float64Array {
  return time.filter((_, at) => !hidden[at]).sort()
}

/** These look up the last key frame before the time that is asked for. Others land on any packet near it. */
const indexedFormats = ['mov', 'matroska', 'avi', 'flv']
/** Where nearly every frame is a key frame, one in each stretch of this many seconds is enough. */
const keySpacing = 0.25

/** Where to seek to, so that decoding starts at each key frame. */
export function seekPoints(
  index: PacketIndex,
  scan: Scan,
): Pick<VideoTrack, 'keyTimes' | 'seekTimes' | 'longestGop'> {
  const { time, decodeTime, key, hidden } = index
  const pictures = scan.streams.filter(isMovingPicture)
  const indexed = indexedFormats.includes(scan.format) && pictures.length === 1
  // A seek is given in microseconds, and then rounded to the time base.
  const tick = Math.max(1e-4, ratio(pictures[0]?.fields.time_base))
  // After a seek in a program stream, timestamps are wrong until the next frame that has its own.
  const runUp = scan.format === 'mpeg' ? 1 : 0
  const points = { keyTimes: [] as number[], seekTimes: [] as number[], longestGop: 0 }
  for (let at = key.indexOf(1), next; at >= 0; at = next) {
    next = key.indexOf(1, at + 1)
    points.longestGop = Math.max(points.longestGop, (next < 0 ? key.length : next) - at)
    if (hidden[at] || time[at]! < (points.keyTimes.at(-1) ?? -Infinity) + keySpacing) continue
    // Where the file ends in an open group, the decoder gives nothing if it starts at that group.
    if (next < 0 && points.keyTimes.length && time.subarray(at).some((shown) => shown < time[at]!)) break
    // FFmpeg aims early by amounts that vary, which would cost a whole group of pictures. So an index is asked
    // for the last moment at which it cannot answer with the next key frame.
    const latest = next < 0 ? decodeTime.at(-1)! : Math.min(decodeTime[next]!, time[next]!) - tick
    points.keyTimes.push(time[at]!)
    points.seekTimes.push(indexed ? latest : Math.min(decodeTime[at]!, time[at]!) - runUp)
  }
  return points
}

/** Probing has just made these, so a caller with no cache directory need not scan the file twice. */
const fresh = new WeakMap<VideoTrack, PacketIndex>()

export async function keepPacketIndex(
  file: MediaFile,
  index: PacketIndex,
  options: ReadOptions,
): Promise<void> {
  if (file.video) fresh.set(file.video, index)
  await writeNote(
    notePath(options.cacheDirectory, 'packets', file.fingerprint),
    new Uint8Array(index.time.buffer),
  )
}

/** Empty for a file with no moving picture. */
export async function packetIndex(file: MediaFile, options: ReadOptions = {}): Promise<PacketIndex> {
  if (!file.video) return indexIn(new ArrayBuffer(0))
  if (file.format === 'webp') {
    const time = Float64Array.from(file.video.keyTimes)
    return {
      time,
      decodeTime: time,
      key: new Uint8Array(time.length).fill(1),
      hidden: new Uint8Array(time.length),
    }
  }
  const known = fresh.get(file.video)
  if (known) return known
  const note = await readNote(notePath(options.cacheDirectory, 'packets', file.fingerprint))
  if (note?.length && note.length % bytesPerPacket === 0) return indexIn(new Uint8Array(note).buffer)
  const { streams } = await scanFile(file, options.signal)
  const stream = streams.find(({ index }) => index === file.video?.index)
  if (!stream) throw notMedia(file)
  const index = indexPackets(stream, file)
  await keepPacketIndex(file, index, options)
  return index
}
