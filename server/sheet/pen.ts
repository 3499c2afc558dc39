import { resolve } from 'node:path'
import { bundledFont } from '../../lib/assets/fonts.ts'
import type { Context2D } from '../../lib/paint/context.ts'
import type { TextSpec } from '../../lib/scene/types.ts'
import { clustersOf } from '../../lib/text/clusters.ts'
import { openFonts } from '../fonts/engine.ts'
import { graphFile } from '../media/fingerprint.ts'
import type { Align } from './header.ts'
import { listOf, type OneOrMany, type SheetFont } from './options.ts'

/** Writes single lines in one font setting. A text must be loaded before it is measured or drawn. */
export interface Pen {
  lineHeight: number
  /** Gives warnings of characters that no font has. */
  load(text: string): Promise<string[]>
  width(text: string): number
  /** The text, with its middle left out if it is wider than `room`. */
  shorten(text: string, room: number): string
  /** `x` is the line's left, centre or right, and `y` its top. */
  draw(context: Context2D, text: string, x: number, y: number, align: Align): void
}

export interface PenStyle {
  size: number
  weight: number
  /** Of the top layer, and of those under it. */
  color: string
  shadowColor: string
}

const lineSpacing = 1.125
/** Wide enough that no line wraps. */
const lineEms = 4096

export function createPen(setting: OneOrMany<string | SheetFont>, style: PenStyle, directory: string): Pen {
  const fonts = openFonts(
    { file: (key) => graphFile(resolve(directory, key.slice('id:'.length)), key.slice('id:'.length)) },
    {},
  )
  const layers = listOf(setting).map((given, index, all) => {
    const below = all.length - 1 - index
    const font: SheetFont =
      typeof given === 'string' ? { fontName: given, offsetX: below, offsetY: below } : given
    const {
      fontName,
      size = style.size,
      offsetX = 0,
      offsetY = 0,
      color = below ? style.shadowColor : style.color,
    } = font
    // A file is drawn as it is, and not made bolder.
    const weight = bundledFont(fontName || undefined) ? style.weight : 400
    const spec = (text: string, align: Align = 'left'): TextSpec => ({
      text,
      font: fontName || undefined,
      size,
      weight,
      align,
      lineHeight: lineSpacing,
    })
    return { spec, size, color, offsetX, offsetY, box: { width: size * lineEms, height: size } }
  })
  const lineHeight = Math.ceil(Math.max(0, ...layers.map(({ size }) => size)) * lineSpacing)
  const width = (text: string): number =>
    Math.max(
      0,
      ...layers.map(
        ({ spec, box, size }) => (fonts.painter.layout(spec(text), box)?.block.width ?? 0) * size,
      ),
    )

  return {
    lineHeight,
    width,
    async load(text) {
      const loaded = await Promise.all(layers.map(({ spec }) => fonts.load(spec(`${text}…`))))
      return loaded.flatMap(({ warnings }) => warnings)
    },
    shorten(text, room) {
      if (width(text) <= room) return text
      const clusters = clustersOf(text)
      const keeping = (count: number): string =>
        [
          ...clusters.slice(0, Math.ceil(count / 2)),
          '…',
          ...clusters.slice(clusters.length - Math.floor(count / 2)),
        ].join('')
      let [fits, fails] = [0, clusters.length]
      while (fails - fits > 1) {
        const count = (fits + fails) >> 1
        if (width(keeping(count)) <= room) fits = count
        else fails = count
      }
      return keeping(fits)
    },
    draw(context, text, x, y, align) {
      for (const { spec, box, color, offsetX, offsetY } of layers) {
        // Centred text is the one kind whose place does not depend on the box.
        const centre = x + { left: 0.5, center: 0, right: -0.5 }[align] * width(text)
        context.save()
        context.translate(centre + offsetX, y + lineHeight / 2 + offsetY)
        fonts.painter.draw(context, spec(text, 'center'), box, { color, decoration: false })
        context.restore()
      }
    },
  }
}
