import type { SourceFacts } from '../../lib/mash/types.ts'
import { notMedia } from './errors.ts'
import { demuxers } from './input.ts'
import { orientationOf, turnSize } from './orientation.ts'
import { decoderLag, frameTimes, indexPackets, seekPoints, type PacketIndex } from './packets.ts'
import { isMovingPicture, ratio, type Fields, type Scan, type ScannedStream } from './scan.ts'
import type { AudioTrack, Color, Description, GraphFile, VideoTrack } from './types.ts'

function colorOf(fields: Fields): Color {
  const { pix_fmt: format = '', color_space: matrix, color_range: range } = fields
  const { color_primaries: primaries, color_transfer: transfer } = fields
  const rgb = /rgb|bgr|gbr|pal8|mono|bayer/.test(format)
  const untagged = primaries === 'bt2020' ? 'bt2020nc' : Number(fields.height) >= 720 ? 'bt709' : 'smpte170m'
  return {
    matrix: rgb ? 'gbr' : matrix && matrix !== 'gbr' ? matrix : untagged,
    fullRange: rgb || format.startsWith('yuvj') || (range ? range === 'pc' : /^(gray|ya)/.test(format)),
    primaries,
    transfer,
    tagged: !!matrix && !!range,
  }
}

function hasAlpha({ pix_fmt = '', alpha_mode }: Fields): boolean {
  return /^(yuva|gbrap|ya\d|rgba|bgra|argb|abgr|pal8)/.test(pix_fmt) || alpha_mode === '1'
}

/** The stream that a player would choose: the first that is marked as the default, or else the first. */
function choose(streams: ScannedStream[]): ScannedStream | undefined {
  const usable = streams.filter(
    ({ fields }) =>
      fields.codec_name &&
      ((fields.pix_fmt && Number(fields.width)) || (Number(fields.channels) && Number(fields.sample_rate))),
  )
  // An animated AVIF also holds a still of itself.
  const lasting = usable.filter(({ packets }) => packets > 1)
  return lasting.find(({ fields }) => fields.default === '1') ?? lasting[0] ?? usable[0]
}

/** In the file's own seconds. */
function spanOf(
  { fields, ...packets }: ScannedStream,
  format: string,
  clock: Description['clock'],
): { start: number; end: number } {
  if (clock === 'counted') return { start: 0, end: 0 }
  const tick = ratio(fields.time_base)
  // A sound's declared start leaves out the encoder's priming.
  const start = [Number(fields.start_time), packets.start * tick, 0].find(Number.isFinite)!
  if (clock === 'jumping') return { start, end: (packets.leaps.end - packets.leaps.total) * tick }
  // Other containers have taken the padding off the last packet's duration.
  const measured = packets.end * tick - (format === 'mp3' ? packets.padding / Number(fields.sample_rate) : 0)
  // An edit list can end within a packet.
  const declared = start + Number(fields.duration)
  // So can an Ogg stream, though the length that it declares for Opus includes the priming.
  if (format === 'ogg' && declared < measured) return { start, end: declared }
  // Packets of Apple Lossless in CAF have no length, so the last would be left out.
  if (format === 'caf' && declared > measured && declared < measured + 1) return { start, end: declared }
  const cutShort = declared > measured && packets.packets < Number(fields.nb_frames)
  const credible = format === 'mov' && !cutShort && Math.abs(declared - measured) < 1
  return { start, end: credible ? declared : measured }
}

function clockOf(format: string, streams: ScannedStream[]): Description['clock'] {
  if (['h264', 'hevc', 'mpegvideo'].includes(format)) return 'counted'
  if (['mpegts', 'mpeg'].includes(format) && streams.every(({ leaps }) => leaps.count)) return 'jumping'
}

function videoTrack(stream: ScannedStream, scan: Scan, packets: PacketIndex): VideoTrack {
  const { index, fields } = stream
  const aspect = ratio(fields.sample_aspect_ratio)
  const times = frameTimes(packets)
  return {
    index,
    codec: fields.codec_name!,
    profile: fields.profile,
    // ffprobe's decoder does not see the alpha that WebM carries beside each frame.
    pixelFormat: fields.alpha_mode === '1' && fields.pix_fmt === 'yuv420p' ? 'yuva420p' : fields.pix_fmt!,
    width: Number(fields.width),
    height: Number(fields.height),
    pixelAspect: aspect >= 0.1 && aspect <= 10 ? aspect : 1,
    orientation: orientationOf(fields.displaymatrix),
    hasMatrix: !!fields.displaymatrix,
    color: colorOf(fields),
    // DV says so on each frame only, where the deinterlacer will look.
    interlaced: fields.field_order ? fields.field_order !== 'progressive' : fields.codec_name === 'dvvideo',
    start: times[0] ?? 0,
    lastFrame: times.at(-1) ?? 0,
    frames: times.length,
    lag: decoderLag(stream),
    ...seekPoints(packets, scan),
  }
}

function audioTrack({ index, fields, start, longestGap }: ScannedStream, origin: number): AudioTrack {
  const tick = ratio(fields.time_base)
  return {
    index,
    codec: fields.codec_name!,
    sampleRate: Number(fields.sample_rate),
    channels: Number(fields.channels),
    layout: fields.channel_layout,
    start: Number.isFinite(start) ? Math.max(0, start * tick - origin) : 0,
    longestGap: longestGap * tick,
  }
}

/** The declared rate where the frames bear it out, and otherwise their mean rate. */
function frameRate({ frames, start, lastFrame }: VideoTrack, fields: Fields): number {
  const declared = ratio(fields.r_frame_rate)
  const mean = (frames - 1) / (lastFrame - start)
  const rate = !Number.isFinite(mean) || Math.abs(declared / mean - 1) < 0.1 ? declared : mean
  return Math.round(rate * 1000) / 1000 || 25
}

const toMicroseconds = (seconds: number): number => Math.round(seconds * 1e6) / 1e6

function pictureFacts(video: VideoTrack, fields: Fields, end: number): Omit<SourceFacts, 'hasAudio'> {
  const square = { width: Math.max(1, Math.round(video.width * video.pixelAspect)), height: video.height }
  const fps = frameRate(video, fields)
  return {
    type: 'video',
    ...turnSize(square, video.orientation),
    duration: toMicroseconds(end > video.lastFrame + 1e-6 ? end : video.lastFrame + 1 / fps),
    hasAlpha: hasAlpha(fields),
    fps,
  }
}

/** What a scan says of a file, and the index of its picture if it has one. */
export function describeScan(file: GraphFile, scan: Scan): Description & { packets?: PacketIndex } {
  const { format, streams, startsLate } = scan
  const pictures = streams.filter(isMovingPicture)
  const picture = choose(pictures)
  const sound = choose(streams.filter(({ fields }) => fields.codec_type === 'audio'))
  if (!picture && pictures[0]) {
    const { codec_name, codec_tag_string } = pictures[0].fields
    throw notMedia(
      file,
      `its picture (${codec_name ?? codec_tag_string}) is damaged, or FFmpeg cannot decode it`,
    )
  }
  const chosen = [picture, sound].filter((stream) => !!stream)
  const clock = clockOf(format, chosen)
  const spans = chosen.map((stream) => spanOf(stream, format, clock))
  const earliest = Math.min(...spans.map(({ start }) => start))
  // Just below zero is priming or an edit list, which is not played. Far below is a clock that has wrapped.
  const origin = earliest > -1 ? Math.max(0, earliest) : earliest
  const end = Math.max(...spans.map((span) => span.end)) - origin
  const mimeType = demuxers[format] ?? 'application/octet-stream'
  const audio = sound && audioTrack(sound, origin)
  if (!picture) {
    if (!(end > 0)) throw notMedia(file)
    const facts = {
      type: 'audio',
      width: 0,
      height: 0,
      duration: toMicroseconds(end),
      hasAudio: true,
    } as const
    return { facts, format, mimeType: mimeType.replace('video/', 'audio/'), origin, clock, startsLate, audio }
  }
  const packets = indexPackets(picture, { origin, clock })
  const video = videoTrack(picture, scan, packets)
  if (!video.frames) throw notMedia(file, 'none of its frames can be decoded')
  const facts: SourceFacts = { ...pictureFacts(video, picture.fields, end), hasAudio: !!audio }
  if (video.frames === 1 && mimeType.startsWith('image/'))
    Object.assign(facts, { type: 'image', duration: 0, fps: undefined })
  return { facts, format, mimeType, origin, clock, startsLate, video, audio, packets }
}
