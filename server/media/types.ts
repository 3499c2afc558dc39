import type { Limits } from '../../lib/mash/limits.ts'
import type { SourceFacts } from '../../lib/mash/types.ts'

/** A file on this machine that FFmpeg or Skia may read. */
export interface GraphFile {
  /** Absolute. */
  path: string
  /** What messages call it: the `src` or the label that the user gave. */
  name: string
  /**
   * Changes whenever the content does. Where a cache directory was given, it is also the same for the same
   * content on any machine.
   */
  fingerprint: string
  /** For a file that is already probed: an HTTP address, honouring ranges, to read in place of `path`. */
  url?: string
}

/** What makes a coded picture upright: first swap its axes, then mirror it. */
export interface Orientation {
  transpose: boolean
  flipX: boolean
  flipY: boolean
}

/** FFmpeg's names. The matrix and range are settled; the others are absent when the file does not say. */
export interface Color {
  /** `gbr` for RGB. */
  matrix: string
  fullRange: boolean
  primaries?: string
  transfer?: string
  /** Whether the file itself gives the matrix and the range. */
  tagged: boolean
}

/** Times are seconds from the file's start as a player shows it. */
export interface VideoTrack {
  index: number
  codec: string
  profile?: string
  pixelFormat: string
  /** As coded: not yet upright or square-pixelled. */
  width: number
  height: number
  pixelAspect: number
  orientation: Orientation
  /** Whether there is a display matrix, even one that is ignored. */
  hasMatrix: boolean
  color: Color
  interlaced: boolean
  /** The times of the first frame and of the last. */
  start: number
  lastFrame: number
  frames: number
  /** How much too late the decoder stamps frames, where the container gives only the order of decoding. */
  lag: number
  /** Key frames to start decoding from, in order. Where they are very close, some are left out. */
  keyTimes: number[]
  /** For each of those, the seek that lands on it or shortly before it. */
  seekTimes: number[]
  /** The most frames between one key frame and the next. */
  longestGop: number
}

export interface AudioTrack {
  index: number
  codec: string
  sampleRate: number
  channels: number
  layout?: string
  /** Seconds: when it begins, from the file's start, and its longest dropout. */
  start: number
  longestGap: number
}

/** A picture or sound file, and what is needed to show it as a good player does. It is plain JSON. */
export interface MediaFile extends GraphFile {
  facts: SourceFacts
  /** By its content: FFmpeg's demuxer, such as `mov`, or the kind of image, such as `jpeg`. */
  format: string
  mimeType: string
  bytes: number
  /** The file's own timestamp at its start, in seconds. */
  origin: number
  /**
   * For a file that must be read from its start: `counted` if it has no timestamps, and `jumping` if they leap,
   * as where recordings were joined.
   */
  clock?: 'counted' | 'jumping'
  /** Whether a stream starts later than FFmpeg looks by default. */
  startsLate?: boolean
  /** Absent for the stills that sharp reads. */
  video?: VideoTrack
  audio?: AudioTrack
  /** For a still: its colour space, such as `srgb` or `cmyk`. */
  space?: string
}

/** What a file's content says of it. */
export type Description = Omit<MediaFile, keyof GraphFile | 'bytes'>

export interface ReadOptions {
  /** Where what is learnt of files is kept between runs. */
  cacheDirectory?: string
  limits?: Limits
  signal?: AbortSignal
}
