import { create, type Font, type Glyph } from 'fontkit'
import { InputError } from '../errors.ts'
import { toHex } from '../mash/color.ts'
import { emboldened, scaled, type Outline } from './outline.ts'
import { Recent } from './recent.ts'
import { fontFormat, type FontFormat } from './signature.ts'

/** In ems, with y down. */
export interface PlacedGlyph {
  outlines: readonly Outline[]
  x: number
  y: number
}

export interface ShapedText {
  glyphs: PlacedGlyph[]
  width: number
}

/** One font file. */
export interface Face {
  /** Differs for every face that was opened. */
  readonly serial: number
  readonly bytes: Uint8Array
  readonly family: string
  readonly format: FontFormat
  /** In ems. */
  readonly capHeight: number
  /** Whether it can draw all of a character and its marks. */
  covers(cluster: string): boolean
  /** Glyphs from left to right, with kerning, ligatures and joining, for text of one script and direction. */
  shape(text: string, weight: number, rightToLeft: boolean): ShapedText
}

const maxFontBytes = 64 * 2 ** 20
const usualCapHeight = 0.72
const boldFrom = 600
/** Ems added to each side of a stem, for each 100 of weight that a font lacks. */
const boldStep = 0.005
const ignorable = /\p{Default_Ignorable_Code_Point}/u
let serial = 0

export function checkFontSize(bytes: number, name: string): void {
  if (bytes > maxFontBytes)
    throw new InputError(`The font "${name}" is larger than ${maxFontBytes / 2 ** 20} MB`, 'invalid_font')
}

type Layers = Map<number, { gid: number; color?: string }[]>

/**
 * The layers of each colour glyph. It then hides the palette, since fontkit's own colour glyphs share a cache with
 * their layers and lose them when asked twice.
 */
function takeLayers(font: Font): Layers {
  const { COLR, CPAL } = font
  delete (font as unknown as { directory: { tables: { CPAL?: unknown } } }).directory.tables.CPAL
  const palette = (CPAL?.colorRecords ?? []).map(({ red, green, blue, alpha }) =>
    toHex([red, green, blue, alpha / 255]),
  )
  const layers = (COLR?.layerRecords ?? []).map(({ gid, paletteIndex }) => ({
    gid,
    color: palette[paletteIndex],
  }))
  return new Map(
    (COLR?.baseGlyphRecord ?? []).map(({ gid, firstLayerIndex, numLayers }) => [
      gid,
      layers.slice(firstLayerIndex, firstLayerIndex + numLayers),
    ]),
  )
}

function outlinesOf(font: Font, layers: Layers, id: number): Outline[] {
  return (layers.get(id) ?? [{ gid: id }])
    .map(({ gid, color }) => ({ commands: scaled(font.getGlyph(gid).path.commands, font.unitsPerEm), color }))
    .filter(({ commands }) => commands.length)
}

/** Shapes text in a font at one weight. */
function shaperAt(
  base: Font,
  layers: Layers,
  weight: number,
): (text: string, rightToLeft: boolean) => ShapedText {
  const axis = base.variationAxes.wght
  const wght = axis && Math.min(axis.max, Math.max(axis.min, weight))
  const font = wght === axis?.default ? base : base.getVariation({ wght })
  if (font !== base) takeLayers(font)
  const heaviest = axis?.max ?? base['OS/2']?.usWeightClass ?? 400
  const bold =
    weight >= boldFrom && heaviest < boldFrom && !layers.size ? ((weight - 400) / 100) * boldStep : 0
  const glyphOutlines = new Recent<Outline[]>(2000)
  const outlines = (glyph: Glyph): Outline[] =>
    glyphOutlines.get(String(glyph.id), () =>
      outlinesOf(font, layers, glyph.id).map((part) =>
        bold ? { commands: emboldened(part.commands, bold) } : part,
      ),
    )

  const shape = (text: string, rightToLeft: boolean): ShapedText => {
    // Given text, fontkit drops the variation selectors that emoji ligatures are made of. It takes glyphs too.
    const input = layers.size
      ? [...text].map((part) => font.glyphForCodePoint(part.codePointAt(0) ?? 0))
      : text
    const run = font.layout(input as string, [], null, null, rightToLeft ? 'rtl' : 'ltr')
    const glyphs: PlacedGlyph[] = []
    let width = 0
    run.glyphs.forEach((glyph, index) => {
      const { xAdvance = 0, xOffset = 0, yOffset = 0 } = run.positions[index] ?? {}
      const { unitsPerEm } = font
      // Glyph 0 stands only for joiners and the like here, since the font covers the rest.
      if (glyph.id)
        glyphs.push({ outlines: outlines(glyph), x: width + xOffset / unitsPerEm, y: -yOffset / unitsPerEm })
      if (xAdvance) width += xAdvance / unitsPerEm + 2 * bold
    })
    return { glyphs, width }
  }
  // Words recur, and a box that changes size asks for the same lines on every frame.
  const shaped = new Recent<ShapedText>(500)
  return (text, rightToLeft) => shaped.get(`${rightToLeft} ${text}`, () => shape(text, rightToLeft))
}

/** Throws an `InputError` with the font's `name` for a file that is no font, or a damaged one. */
export function openFace(bytes: Uint8Array, name: string): Face {
  const format = fontFormat(bytes)
  if (!format) throw new InputError(`"${name}" is not a TTF, OTF, WOFF or WOFF2 font`, 'invalid_font')
  const packed = format.startsWith('woff') && bytes.length >= 20
  checkFontSize(packed ? new DataView(bytes.buffer, bytes.byteOffset).getUint32(16) : bytes.length, name)

  // Tables are read when first needed, so damage can come to light at any time.
  const guarded = <Result>(read: () => Result): Result => {
    try {
      return read()
    } catch {
      throw new InputError(`The font "${name}" is damaged, or of a kind that cannot be read`, 'invalid_font')
    }
  }
  const { font, layers } = guarded(() => {
    const opened = create(bytes)
    const font = 'fonts' in opened ? (opened.fonts[0] as Font) : opened
    const layers = takeLayers(font)
    font.hasGlyphForCodePoint(32)
    outlinesOf(font, layers, font.numGlyphs - 1)
    return { font, layers }
  })
  const shapers = new Recent<ReturnType<typeof shaperAt>>(6)
  const coverage = new Recent<boolean>(5000)
  // Fonts of bitmaps or SVG pictures map characters to glyphs that have no outline.
  const draws = (character: string, alone: boolean): boolean => {
    const codePoint = character.codePointAt(0) ?? 0
    if (!font.hasGlyphForCodePoint(codePoint)) return false
    return (
      !alone ||
      /\s/.test(character) ||
      outlinesOf(font, layers, font.glyphForCodePoint(codePoint).id).length > 0
    )
  }

  return guarded(() => ({
    serial: serial++,
    bytes,
    family: font.getName('preferredFamily') ?? font.familyName ?? name,
    format,
    capHeight: font.capHeight > 0 ? font.capHeight / font.unitsPerEm : usualCapHeight,
    covers: (cluster) =>
      coverage.get(cluster, () => {
        const needed = [...cluster].filter((character) => !ignorable.test(character))
        return guarded(() => needed.every((character) => draws(character, needed.length === 1)))
      }),
    shape: (text, weight, rightToLeft) =>
      guarded(() => shapers.get(String(weight), () => shaperAt(font, layers, weight))(text, rightToLeft)),
  }))
}
