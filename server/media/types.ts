import type { SourceFacts } from '../../lib/mash/types.ts'

/** A file on this machine that FFmpeg or Skia may read. */
export interface GraphFile {
  /** Absolute. */
  path: string
  /** What messages call it: the `src` or the label that the user gave. */
  name: string
  /** Changes whenever the content does, and is the same for the same content on any machine. */
  fingerprint: string
}

/** A picture or sound file, and what is needed to show it as a good player does. */
export interface MediaFile extends GraphFile {
  facts: SourceFacts
}
