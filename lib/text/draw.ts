import type { PathCommand, PathContext } from 'fontkit'
import { toHex, toRgba } from '../mash/color.ts'
import type { Context2D, TextPainter } from '../paint/context.ts'
import type { Rect, Size, TextSpec } from '../scene/types.ts'
import type { PlacedGlyph } from './face.ts'
import { grown, union, type TextLayout } from './layout.ts'
import type { Outline } from './outline.ts'

export interface TextContext extends Context2D, PathContext {
  lineWidth: number
  lineJoin: string
  shadowColor: string
  shadowBlur: number
  shadowOffsetX: number
  stroke(): void
}

/** A cleared, untransformed canvas, which is needed only until the next call. */
export type Scratch = (size: Size) => Context2D

/** A canvas shadow's sigma is half its blur, and nothing shows past three sigmas. */
const blurReach = 1.5
/** Bounds the canvas that a shadow is made on. */
const maxBlurPixels = 512

// Outlines are traced in pixels of the frame, as curves in ems would be flattened too coarsely.
function trace(context: TextContext, { commands }: Outline, { x, y }: PlacedGlyph, em: number): void {
  const pen: Record<PathCommand['command'], (...values: number[]) => void> = context
  for (const { command, args } of commands) {
    const values = args.map((value, index) => (value + (index % 2 ? y : x)) * em)
    pen[command](...values)
  }
}

function traceAll(context: TextContext, { glyphs }: TextLayout, em: number, coloured: boolean): void {
  context.beginPath()
  for (const glyph of glyphs)
    for (const outline of glyph.outlines) if (coloured || !outline.color) trace(context, outline, glyph, em)
}

function fillGlyphs(context: TextContext, layout: TextLayout, em: number, color: string): void {
  const rgba = toRgba(color)
  context.fillStyle = toHex(rgba)
  traceAll(context, layout, em, false)
  context.fill()
  context.save()
  context.globalAlpha *= rgba[3]
  for (const glyph of layout.glyphs)
    for (const outline of glyph.outlines) {
      if (!outline.color) continue
      context.fillStyle = outline.color
      context.beginPath()
      trace(context, outline, glyph, em)
      context.fill()
    }
  context.restore()
}

/** The stroke's width is what shows outside the letters, which cover its inner half. */
function strokeGlyphs(
  context: TextContext,
  layout: TextLayout,
  { size, stroke }: TextSpec,
  color: string,
): void {
  if (!stroke?.width) return
  context.strokeStyle = toHex(toRgba(color))
  context.lineWidth = 2 * stroke.width * size
  context.lineJoin = 'round'
  traceAll(context, layout, size, true)
  context.stroke()
}

function inPixels({ x, y, width, height }: Rect, em: number): Rect {
  return { x: x * em, y: y * em, width: width * em, height: height * em }
}

function strokedInk({ ink }: TextLayout, { stroke }: TextSpec): Rect {
  return grown(ink, stroke?.width ?? 0)
}

function shadowInk(layout: TextLayout, text: TextSpec): Rect {
  const ink = strokedInk(layout, text)
  return { ...ink, x: ink.x + (text.shadow?.x ?? 0), y: ink.y + (text.shadow?.y ?? 0) }
}

export function layoutBounds(layout: TextLayout, text: TextSpec): Rect {
  const { shadow, background, size } = text
  if (!layout.glyphs.length) return union([])
  const parts = [strokedInk(layout, text)]
  if (shadow) parts.push(grown(shadowInk(layout, text), shadow.blur * blurReach))
  if (background) parts.push(grown(layout.block, background.padding))
  return inPixels(union(parts), size)
}

/**
 * Draws on a canvas just large enough for `area`, or for the part of it within `margin` pixels of the target.
 * Gives that canvas and its place in the target's own pixels.
 */
function drawApart(
  context: TextContext,
  scratch: Scratch,
  { area, margin }: { area: Rect; margin: number },
  draw: (apart: TextContext) => void,
): { image: object; place: Rect } | undefined {
  const { a, b, c, d, e, f } = context.getTransform()
  const corners = [area.x, area.x + area.width].flatMap((x) =>
    [area.y, area.y + area.height].map((y) => ({
      x: a * x + c * y + e,
      y: b * x + d * y + f,
      width: 0,
      height: 0,
    })),
  )
  const covered = grown(union(corners), 1)
  const x = Math.floor(Math.max(-margin, covered.x))
  const y = Math.floor(Math.max(-margin, covered.y))
  const width = Math.ceil(Math.min(context.canvas.width + margin, covered.x + covered.width)) - x
  const height = Math.ceil(Math.min(context.canvas.height + margin, covered.y + covered.height)) - y
  if (!(width > 0 && height > 0)) return undefined
  const apart = scratch({ width, height }) as TextContext
  apart.save()
  apart.setTransform(a, b, c, d, e - x, f - y)
  draw(apart)
  apart.restore()
  return { image: apart.canvas, place: { x, y, width, height } }
}

function drawImage(context: TextContext, image: object, { x, y, width, height }: Rect): void {
  context.setTransform(1, 0, 0, 1, 0, 0)
  context.drawImage(image, 0, 0, width, height, x, y, width, height)
}

/** Letters and stroke cast one shadow together. They are drawn out of sight, so that only the shadow lands. */
function drawShadow(context: TextContext, scratch: Scratch, layout: TextLayout, text: TextSpec): void {
  const { shadow, size } = text
  if (!shadow) return
  // A canvas shadow ignores the transform.
  const { a, b, c, d } = context.getTransform()
  const blur = Math.min(maxBlurPixels, shadow.blur * size * Math.sqrt(Math.abs(a * d - b * c)))
  const reach = { area: inPixels(shadowInk(layout, text), size), margin: blur * blurReach }
  const caster = drawApart(context, scratch, reach, (apart) => {
    apart.translate(shadow.x * size, shadow.y * size)
    strokeGlyphs(apart, layout, text, '#000')
    fillGlyphs(apart, layout, size, '#000')
  })
  if (!caster) return
  const { image, place } = caster
  const distance = place.x + place.width + Math.ceil(reach.margin) + 1
  context.save()
  context.shadowColor = toHex(toRgba(shadow.color))
  context.shadowBlur = blur
  context.shadowOffsetX = distance
  drawImage(context, image, { ...place, x: place.x - distance })
  context.restore()
}

/** For letters that can be seen through, where the stroke's inner half would show. */
function drawHollowStroke(context: TextContext, scratch: Scratch, layout: TextLayout, text: TextSpec): void {
  const reach = { area: inPixels(strokedInk(layout, text), text.size), margin: 0 }
  const hollow = drawApart(context, scratch, reach, (apart) => {
    strokeGlyphs(apart, layout, text, text.stroke?.color ?? '#000')
    apart.globalCompositeOperation = 'destination-out'
    fillGlyphs(apart, layout, text.size, '#000')
  })
  if (!hollow) return
  context.save()
  drawImage(context, hollow.image, hollow.place)
  context.restore()
}

export function drawLayout(
  target: Context2D,
  scratch: Scratch,
  layout: TextLayout,
  text: TextSpec,
  { color, decoration }: Parameters<TextPainter['draw']>[3],
): void {
  if (!layout.glyphs.length) return
  const context = target as TextContext
  const { background, stroke, size } = text
  context.save()
  if (decoration && background) {
    const { x, y, width, height } = inPixels(grown(layout.block, background.padding), size)
    context.fillStyle = toHex(toRgba(background.color))
    context.beginPath()
    context.roundRect(x, y, width, height, Math.min(background.radius * size, width / 2, height / 2))
    context.fill()
  }
  if (decoration) drawShadow(context, scratch, layout, text)
  if (decoration && stroke) {
    if (color && toRgba(color)[3] < 1) drawHollowStroke(context, scratch, layout, text)
    else strokeGlyphs(context, layout, text, stroke.color)
  }
  if (color) fillGlyphs(context, layout, size, color)
  context.restore()
}
