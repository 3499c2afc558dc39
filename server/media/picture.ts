import type { VideoStream } from '../../ffmpeg/index.ts'
import type { Rect, Size } from '../../lib/scene/types.ts'
import { openAnimation } from './animation.ts'
import { withoutLeaps } from './clock.ts'
import { planCut, sameSize, wholePicture } from './cut.ts'
import { openInput } from './input.ts'
import { codedRect, orient, turnSize } from './orientation.ts'
import { applyColorTable, needsColorTable } from './tone-map.ts'
import type { Color, MediaFile, VideoTrack } from './types.ts'

export type PictureFormat = 'yuv420p' | 'yuva420p' | 'yuv444p' | 'yuva444p' | 'gbrp' | 'gbrap'

export interface PictureOptions {
  /** The part to show, in fractions of the upright picture. */
  crop?: Rect
  size: Size
  format: PictureFormat
}

/** More than the contract's millisecond of slack, and than any rounding of timestamps. */
const margin = 0.002
/** A deinterlacer looks at the frame before, so that is decoded too, and the result does not depend on the seek. */
const deinterlacerLead = 0.1
/** Calls and broadcasts, which change size as they go, are recorded in these. */
const streamingFormats = ['matroska', 'mpegts', 'flv']
/** FFmpeg's own decoders for these skip the alpha that WebM carries beside each frame. */
const alphaDecoders: Partial<Record<string, string>> = { vp8: 'libvpx', vp9: 'libvpx-vp9' }

export function videoOf({ video, name }: MediaFile): VideoTrack {
  if (!video) throw new Error(`${name} has no moving picture`)
  return video
}

/**
 * The frames as they are coded, but deinterlaced, timed in seconds from the file's start. They begin at a key
 * frame at or before the one that shows at `from`, and end with the one that shows at `to`, which may be
 * much earlier than `to`.
 */
export function openVideo(
  file: MediaFile,
  { from, to, threads }: { from: number; to: number; threads?: number },
): VideoStream {
  const video = videoOf(file)
  if (file.format === 'webp') return openAnimation(file, video, from, to + margin)
  const first = Math.min(from, video.lastFrame) - (video.interlaced ? deinterlacerLead : 0)
  const key = video.keyTimes.findLastIndex((time) => time <= first + 1e-6)
  const mayResize = streamingFormats.includes(file.format)
  const decoder = file.facts.hasAlpha ? alphaDecoders[video.codec] : undefined
  const seek = key > 0 ? video.seekTimes[key] : undefined
  let stream = openInput(file, { seek, decoder, threads, keepGraph: mayResize }).select(video.index, 'video')
  if (video.hasMatrix || needsColorTable(video.color)) stream = withoutSideData(stream)
  // Frames of the right size pass through this without being copied.
  if (mayResize)
    stream = stream.filter('scale', { w: video.width, h: video.height }).filter('format', video.pixelFormat)
  if (video.interlaced) stream = stream.filter('bwdif', { mode: 'send_frame', deint: 'interlaced' })
  const timings = retimings(file, video)
  const cutShort = to < video.lastFrame
  // These filters round to the time base, which can be as coarse as a frame.
  if (timings.length || cutShort) stream = stream.filter('settb', 'AVTB')
  for (const timing of timings) stream = stream.filter('setpts', timing)
  // Frames that are listed before the first key frame may turn out not to be decodable.
  const firstSure = Math.max(video.start, Math.min(video.keyTimes[0] ?? 0, video.start + 1))
  return cutShort ? stream.filter('trim', { end: (Math.max(to, firstSure) + margin).toFixed(6) }) : stream
}

/**
 * A display matrix or HDR levels that reached the output would be applied a second time. Recent versions of FFmpeg
 * carry them there on the frames. Older ones copy them from a graph's input if it has only one, so it is given two.
 */
function withoutSideData(stream: VideoStream): VideoStream {
  const nothing = stream.filter('trim', { end_frame: 0 })
  return nothing.filter('concat', {}, stream).filter('sidedata', { mode: 'delete' })
}

/** What turns the decoder's timestamps into those of the packet index. */
function retimings({ clock, origin, facts }: MediaFile, { lag, lastFrame, frames }: VideoTrack): string[] {
  if (clock === 'counted') return [`round(N*${lastFrame / Math.max(1, frames - 1)}/TB)`]
  const shift = Math.round((origin + lag) * 1e6)
  return [...(clock ? [withoutLeaps(`1/${facts.fps}`)] : []), ...(shift ? [`PTS-(${shift})`] : [])]
}

const scalerMatrices: Partial<Record<string, string>> = {
  bt709: 'bt709',
  bt2020nc: 'bt2020',
  bt2020c: 'bt2020',
  smpte240m: 'smpte240m',
  fcc: 'fcc',
}

/** How the scaler names a side of a conversion. RGB and grey have no matrix, and RGB has no range. */
interface Coding {
  format: string
  matrix?: string
  range?: 'tv' | 'pc'
}

function sourceCoding(format: string, { matrix, fullRange }: Color): Coding {
  if (matrix === 'gbr') return { format }
  return {
    format,
    matrix: format.startsWith('gray') ? 'bt709' : (scalerMatrices[matrix] ?? 'bt601'),
    range: fullRange ? 'pc' : 'tv',
  }
}

function convert(stream: VideoStream, from: Coding, to: Coding, size?: Size): VideoStream {
  const crossing = !from.matrix !== !to.matrix
  const reranging = from.range !== to.range
  return stream
    .filter('scale', {
      w: size?.width ?? 'iw',
      h: size?.height ?? 'ih',
      // The quicker rounding always errs downwards, which moves a flat colour by 3 or 4 levels.
      flags: `bicubic+accurate_rnd${crossing ? '+full_chroma_int+full_chroma_inp' : ''}`,
      // Between two kinds of YUV the matrix never changes here. Naming it keeps the scaler from guessing.
      in_color_matrix: from.matrix,
      out_color_matrix: to.matrix,
      in_range: reranging ? from.range : undefined,
      out_range: reranging ? to.range : undefined,
    })
    .filter('format', to.format)
}

export function cropTo(stream: VideoStream, { x, y, width, height }: Rect, within: Size): VideoStream {
  return sameSize({ width, height }, within)
    ? stream
    : stream.filter('crop', { w: width, h: height, x, y, exact: true })
}

/** Scales to `size`, where there is one, and brings the colours to `target`. */
function develop(stream: VideoStream, file: MediaFile, target: Coding, size?: Size): VideoStream {
  const { pixelFormat, color } = videoOf(file)
  const source = sourceCoding(pixelFormat, color)
  const alpha = file.facts.hasAlpha && /^(yuva|gbrap)/.test(target.format)
  if (needsColorTable(color)) {
    const deep = { format: alpha ? 'gbrap16le' : 'gbrp16le' }
    return convert(applyColorTable(convert(stream, source, deep, size), color), deep, target)
  }
  if (!source.matrix || !target.matrix || source.matrix === target.matrix) {
    const ready = !size && source.format === target.format && source.range === target.range
    return ready ? stream : convert(stream, source, target, size)
  }
  if (alpha) return convert(convert(stream, source, { format: 'gbrap' }, size), { format: 'gbrap' }, target)
  // The scaler would go by way of RGB, which is slower and loses several levels.
  const opaque = { ...target, matrix: source.matrix, format: target.format.replace('yuva', 'yuv') }
  const ready = !size && source.format === opaque.format && source.range === opaque.range
  const turned = (ready ? stream : convert(stream, source, opaque, size)).filter('colormatrix', [
    source.matrix,
    'bt709',
  ])
  return opaque.format === target.format
    ? turned
    : convert(turned, { ...target, format: opaque.format }, target)
}

/**
 * Frames of `openVideo` as a good player shows them: upright and in SDR, with `crop` filling `size` in square
 * pixels. YUV is limited-range BT.709, and RGB is full-range. Only the filters that this takes are added.
 */
export function showPicture(
  stream: VideoStream,
  file: MediaFile,
  { crop = wholePicture, size, format }: PictureOptions,
): VideoStream {
  const video = videoOf(file)
  const { orientation, color } = video
  const rgb = format.startsWith('gbr')
  const halfChroma = /42[02]|41[01]/.test(video.pixelFormat + format)
  const cut = planCut(video, codedRect(crop, orientation), turnSize(size, orientation), halfChroma)
  const resized = !sameSize(cut.outer, cut.scaled)
  const target: Coding = rgb ? { format } : { format, matrix: 'bt709', range: 'tv' }

  let picture = develop(cropTo(stream, cut.outer, video), file, target, resized ? cut.scaled : undefined)
  picture = orient(cropTo(picture, cut.inner, cut.scaled), orientation)
  if (resized || video.pixelAspect !== 1) picture = picture.filter('setsar', 1)

  const labelled =
    color.tagged &&
    color.matrix === 'bt709' &&
    !color.fullRange &&
    !needsColorTable(color) &&
    !video.interlaced
  if (labelled) return picture
  // It also converts between frames whose tags differ, so they must tell the truth.
  return picture.filter('setparams', {
    field_mode: 'prog',
    color_primaries: 'bt709',
    color_trc: 'bt709',
    ...(!rgb && { colorspace: 'bt709', range: 'tv' }),
  })
}
