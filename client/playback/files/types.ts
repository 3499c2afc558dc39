import type { Media, SourceFacts } from '../../../lib/mash/types.ts'
import type { Size } from '../../../lib/scene/types.ts'
import type { SourceLocation } from '../../state/editor.ts'

/** Where a source's files come from. */
export interface Origin {
  /** Changes whenever the files may have. */
  id: number
  /** What messages call it. */
  name: string
  media?: Media
  locate(resourceType: string): Promise<SourceLocation | undefined>
  /** Records why it cannot be shown. */
  fail(error: unknown): void
}

/** An upright picture. */
export interface Drawable {
  image: CanvasImageSource
  width: number
  height: number
}

export interface Manner {
  /** Whether colours must be the export's to the level, whatever that costs. */
  exact?: boolean
  /** The pixels that the whole upright picture will cover. A reader may give as few as that. */
  size?: Size
  /** While playing, the seconds of source that pass in a second. A reader may then give a frame close by. */
  pace?: number
}

/** Follows one place in a file. A picture is good until the next call, and calls do not overlap. */
export interface FrameReader {
  /** The last frame at most a millisecond after `time`. */
  frameAt(time: number, manner?: Manner): Promise<Drawable>
  /** Says that no frame will be wanted for now. */
  rest?(): void
  close(): void
}

export interface SoundChunk {
  /** Seconds from the file's start. */
  time: number
  rate: number
  channels: Float32Array[]
}

/** A file that is being read. `frames` and `sound` are absent when it has none that this browser decodes. */
export interface OpenFile {
  facts: SourceFacts
  /** About how many bytes it holds in memory. */
  weight: number
  frames?: () => FrameReader
  /** Its sound in order, from `from` or a little before. */
  sound?: (from: number) => AsyncIterable<SoundChunk>
  close(): void
}

/** `preview` prefers a proxy, which is quick, and `exact` the original. */
export type Need = 'preview' | 'exact' | 'sound'

/** Keeps a file open until it is released. */
export interface Lease {
  file: OpenFile
  /** Says that reading went wrong. True means that the file is worth opening once more. */
  fail(error: unknown): boolean
  release(): void
}
