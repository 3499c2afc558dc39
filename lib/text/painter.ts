import { bundledFont, defaultFont } from '../assets/fonts.ts'
import type { TextPainter } from '../paint/context.ts'
import type { Size, TextSpec } from '../scene/types.ts'
import { paragraphsOf } from './clusters.ts'
import { drawLayout, layoutBounds, type Scratch } from './draw.ts'
import type { Face } from './face.ts'
import { layOut, union, type MeasuredText, type TextLayout } from './layout.ts'
import type { FontLibrary } from './library.ts'
import { measureParagraph } from './paragraph.ts'
import { Recent } from './recent.ts'

export interface Typesetter extends TextPainter {
  /** Undefined until the text's fonts are loaded. */
  layout(text: TextSpec, box: Size): TextLayout | undefined
}

/** Steps in an em to which a box's width is rounded, so that no output size breaks lines differently. */
const widthSteps = 10_000

/** Draws text as outlines that it shapes itself, so no browser's or system's text engine has a say. */
export function createTypesetter(
  library: FontLibrary,
  ownFace: (mediaId: string) => Face | undefined,
  scratch: Scratch,
): Typesetter {
  const measured = new Recent<MeasuredText | undefined>(200)
  const layouts = new Recent<TextLayout | undefined>(200)

  function layout(spec: TextSpec, box: Size): TextLayout | undefined {
    const { text, weight, align, lineHeight } = spec
    const font = bundledFont(spec.font) ?? ownFace(spec.font ?? '') ?? defaultFont
    const width = Math.round((box.width / spec.size) * widthSteps) / widthSteps
    const key = ['serial' in font ? font.serial : font.id, weight, text].join(' ')
    const measure = (): MeasuredText | undefined => {
      const faceOf = library.facesFor(text, font)
      return (
        faceOf && {
          paragraphs: paragraphsOf(text).map((paragraph) => measureParagraph(paragraph, weight, faceOf)),
          capHeight: faceOf(' ')?.capHeight ?? 0,
        }
      )
    }
    return layouts.get([width, align, lineHeight, key].join(' '), () => {
      const words = measured.get(key, measure)
      return words && layOut(words, width, spec)
    })
  }

  return {
    layout,
    draw(context, text, box, parts) {
      const laidOut = layout(text, box)
      if (laidOut) drawLayout(context, scratch, laidOut, text, parts)
    },
    bounds(text, box) {
      const laidOut = layout(text, box)
      return laidOut ? layoutBounds(laidOut, text) : union([])
    },
  }
}
