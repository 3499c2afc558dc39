import type { CommandOutput, OutputFormat, OutputType } from '../../lib/api/outputs.ts'
import type { Limits } from '../../lib/mash/limits.ts'
import type { Mash, SourceKey } from '../../lib/mash/types.ts'
import type { GraphFile, MediaFile } from '../media/types.ts'

/** Finds the files that a mash names. A missing or unreadable one is an `InputError` that names it. */
export interface Loader {
  /** Where probing has kept each video's packet index, so that it is not scanned again. */
  readonly cacheDirectory?: string
  /** Any file, such as a font. */
  file(source: SourceKey, mash: Mash, signal?: AbortSignal): Promise<GraphFile>
  /** A video, sound or image file, probed. */
  media(source: SourceKey, mash: Mash, signal?: AbortSignal): Promise<MediaFile>
}

/** Keeps finished parts of renders, which are segments and sound, by a key that is safe as a file name. */
export interface PartCache {
  has(key: string): Promise<boolean>
  /** Makes the part readable at `file`, where eviction cannot reach it. False when it is not kept. */
  get(key: string, file: string): Promise<boolean>
  /** Keeps a copy of `file`. The part appears whole or not at all, and putting it twice does no harm. */
  put(key: string, file: string): Promise<void>
}

/** A sequence's `file` holds `%d` or `%04d`. The format defaults to the file's extension. */
export type FileOutput = CommandOutput & { file: string }

export interface RenderRequest {
  /** Validated by the process. */
  mash: unknown
  outputs: readonly FileOutput[]
  loader: Loader
  /** Without one, nothing is kept between renders. */
  cache?: PartCache
  /** Where the process makes, and later removes, a folder for its work. The default is the system's. */
  workDirectory?: string
  limits?: Limits
  /** How many FFmpeg processes encode at once. The default follows the cores that this process may use. */
  concurrency?: number
}

export interface RenderProgress {
  /** From 0 to 1. It only rises. */
  progress: number
  secondsLeft?: number
}

export interface RunOptions {
  signal?: AbortSignal
  onProgress?: (progress: RenderProgress) => void
}

/** Work that any machine can do alone, given the same request and a shared cache. */
export interface RenderPart {
  /** It covers the content, the encoder's settings, and the versions of the renderer and of FFmpeg. */
  key: string
  kind: 'segment' | 'sound'
  /** Its share of the render's work, in no unit. */
  weight: number
}

export interface RenderedOutput {
  outputType: OutputType
  format: OutputFormat
  /** As it was asked for; for a sequence, the pattern. */
  file: string
  /** A sequence's files, in order. */
  files?: string[]
  width?: number
  height?: number
  frames?: number
  duration?: number
}

export interface RenderResult {
  outputs: RenderedOutput[]
  segments: { rendered: number; cached: number; copied: number }
  /** Things that the user should know, such as a missing glyph or why packets were not copied. */
  warnings: string[]
}
