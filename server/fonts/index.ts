import type { TextPainter } from '../../lib/paint/context.ts'
import type { Mash } from '../../lib/mash/types.ts'
import type { TextSpec } from '../../lib/scene/types.ts'
import type { Loader } from '../rendering/types.ts'

export interface LoadedText {
  /** Covers the content of every font file that the text is drawn from. */
  fingerprint: string
  /** Names the characters that no font has. */
  warnings: string[]
}

export interface Fonts {
  /** Draws and measures the texts that were loaded. */
  painter: TextPainter
  /** A missing or damaged font is an `InputError` that names it. */
  load(text: Pick<TextSpec, 'text' | 'font'>, signal?: AbortSignal): Promise<LoadedText>
}

/** The fonts of one render. A mash with no text loads none of the text engine. */
export function createFonts(loader: Pick<Loader, 'file'>, mash: Mash): Fonts {
  let fonts: Fonts | undefined
  const painter = (): TextPainter => {
    if (!fonts) throw new Error('Text was drawn before its fonts were loaded')
    return fonts.painter
  }
  return {
    painter: {
      draw: (...drawing) => painter().draw(...drawing),
      bounds: (text, box) => painter().bounds(text, box),
    },
    async load(text, signal) {
      const { openFonts } = await import('./engine.ts')
      fonts ??= openFonts(loader, mash)
      return fonts.load(text, signal)
    },
  }
}
