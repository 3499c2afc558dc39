import type { Bytes } from '../text-file/decode.ts'
import { decodeLegacyText } from '../text-file/legacy.ts'
import { parseCaptions, type Captions } from './parse.ts'

/** Reads an SRT or WebVTT file in any encoding. `encoding` settles which, for a file that is not Unicode. */
export function readCaptions(bytes: Bytes, name: string, options: { encoding?: string } = {}): Captions {
  const { text, warning } = decodeLegacyText(bytes, name, options)
  const { cues, warnings } = parseCaptions(text, name)
  return { cues, warnings: warning ? [warning, ...warnings] : warnings }
}
