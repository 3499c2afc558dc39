import type { Rect, TextSpec } from '../scene/types.ts'
import type { PlacedGlyph } from './face.ts'
import { pointsOf, type Outline } from './outline.ts'
import { breakLines, type Paragraph } from './paragraph.ts'

/** All in ems from the centre of the box, so one layout serves every output size. */
export interface TextLayout {
  lines: string[]
  glyphs: PlacedGlyph[]
  /** The lines' own area, which a background surrounds. */
  block: Rect
  /** Encloses the glyphs. */
  ink: Rect
}

export interface MeasuredText {
  paragraphs: Paragraph[]
  capHeight: number
}

export function union(rects: readonly Rect[]): Rect {
  if (!rects.length) return { x: 0, y: 0, width: 0, height: 0 }
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity]
  for (const { x, y, width, height } of rects) {
    left = Math.min(left, x)
    top = Math.min(top, y)
    right = Math.max(right, x + width)
    bottom = Math.max(bottom, y + height)
  }
  return { x: left, y: top, width: right - left, height: bottom - top }
}

export function grown({ x, y, width, height }: Rect, by: number): Rect {
  return { x: x - by, y: y - by, width: width + 2 * by, height: height + 2 * by }
}

const outlineBounds = new WeakMap<Outline, Rect>()

function inkOf({ outlines, x, y }: PlacedGlyph): Rect[] {
  return outlines.map((outline) => {
    const bounds =
      outlineBounds.get(outline) ??
      union(outline.commands.flatMap(pointsOf).map(([x, y]) => ({ x, y, width: 0, height: 0 })))
    outlineBounds.set(outline, bounds)
    return { ...bounds, x: bounds.x + x, y: bounds.y + y }
  })
}

/** Capitals are centred in each line: fonts' ascents and descents are too uneven to centre by. */
export function layOut(
  { paragraphs, capHeight }: MeasuredText,
  width: number,
  { align, lineHeight }: Pick<TextSpec, 'align' | 'lineHeight'>,
): TextLayout {
  const lines = paragraphs.flatMap((paragraph) => breakLines(paragraph, width))
  const share = { left: 0, center: 0.5, right: 1 }[align]
  const areas = lines.map((line, index) => ({
    x: (width - line.width) * share - width / 2,
    y: (index - lines.length / 2) * lineHeight,
    width: line.width,
    height: lineHeight,
  }))
  const glyphs = lines.flatMap((line, index) => {
    const { x, y } = areas[index] as Rect
    const baseline = y + (lineHeight + capHeight) / 2
    return line.glyphs
      .filter(({ outlines }) => outlines.length)
      .map((glyph) => ({ ...glyph, x: x + glyph.x, y: baseline + glyph.y }))
  })
  return {
    lines: lines.map(({ text }) => text),
    glyphs,
    block: union(areas),
    ink: union(glyphs.flatMap(inkOf)),
  }
}
