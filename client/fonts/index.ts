import { messageOf } from '../../lib/errors.ts'
import type { Mash } from '../../lib/mash/types.ts'
import type { TextPainter } from '../../lib/paint/context.ts'
import type { TextSpec } from '../../lib/scene/types.ts'
import type { Locate } from '../state/editor.ts'

export interface Fonts {
  /** It draws nothing for a text until that text is loaded. */
  painter: TextPainter
  /**
   * Never rejects, and is quick when repeated. It gives messages for the user about a font or characters that are
   * missing; the text is then drawn in the default font, or with boxes.
   */
  load(text: Pick<TextSpec, 'text' | 'font'>, mash: Pick<Mash, 'media'>): Promise<string[]>
}

/** The text engine loads with the first text. */
export function createFonts(locate: Locate): Fonts {
  let fonts: Fonts | undefined
  return {
    painter: {
      draw: (...drawing) => fonts?.painter.draw(...drawing),
      bounds: (text, box) => fonts?.painter.bounds(text, box) ?? { x: 0, y: 0, width: 0, height: 0 },
    },
    async load(text, mash) {
      try {
        const engine = fonts ? undefined : await import('./engine.ts')
        fonts ??= engine?.openFonts(locate)
        return (await fonts?.load(text, mash)) ?? []
      } catch (error) {
        return [messageOf(error)]
      }
    },
  }
}
