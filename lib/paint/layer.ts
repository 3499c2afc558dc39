import { toHex } from '../mash/color.ts'
import { pathBounds } from '../mash/path.ts'
import { isEmpty, localRect } from '../scene/geometry.ts'
import type { Layer, Primitive, Rect, SourceFill } from '../scene/types.ts'
import type { Context2D, PaintHost, Picture } from './context.ts'
import { applyPrimitives } from './primitives.ts'

const whole: Rect = { x: 0, y: 0, width: 1, height: 1 }
const missingColor = '#7f1d1d'

/** `wellScaled` stands for FFmpeg's bicubic scaler, as against its bilinear `perspective`. */
function drawPicture(
  context: Context2D,
  { image, width, height }: Picture,
  crop: Rect,
  target: Rect,
  wellScaled: boolean,
): void {
  const { a, b } = context.getTransform()
  const zoom = (Math.hypot(a, b) * target.width) / (crop.width * width)
  // When it shrinks, "high" means mipmaps, which are too soft for a small change.
  context.imageSmoothingQuality = zoom < 0.6 || (wellScaled && zoom > 1.01) ? 'high' : 'low'
  context.drawImage(
    image,
    crop.x * width,
    crop.y * height,
    crop.width * width,
    crop.height * height,
    target.x,
    target.y,
    target.width,
    target.height,
  )
}

/** A scratch canvas of the same size as `context`, on which frame pixels land in the same places. */
export function scratchLike(
  context: Context2D,
  purpose: Parameters<PaintHost['scratch']>[0],
  host: PaintHost,
): Context2D {
  const scratch = host.scratch(purpose, context.canvas)
  const { a, b, c, d, e, f } = context.getTransform()
  scratch.setTransform(a, b, c, d, e, f)
  return scratch
}

export function drawScratch(
  context: Context2D,
  { canvas }: Context2D,
  opacity: number,
  operation = 'source-over',
): void {
  context.save()
  context.setTransform(1, 0, 0, 1, 0, 0)
  context.globalAlpha = opacity
  context.globalCompositeOperation = operation
  context.drawImage(canvas, 0, 0, canvas.width, canvas.height, 0, 0, canvas.width, canvas.height)
  context.restore()
}

/** `scale` is canvas pixels to a frame pixel, which is below 1 in a small preview. */
function applyEffects(
  context: Context2D,
  effects: readonly Primitive[],
  scale: number,
  host: PaintHost,
): void {
  const scaled = effects.map((effect) =>
    effect.kind === 'blur' ? { ...effect, sigma: effect.sigma * scale } : effect,
  )
  if (host.applyEffects?.(context, scaled)) return
  const pixels = context.getImageData(0, 0, context.canvas.width, context.canvas.height)
  applyPrimitives(pixels, scaled)
  context.putImageData(pixels, 0, 0)
}

function drawSource(
  context: Context2D,
  layer: Layer,
  fill: SourceFill,
  scale: number,
  host: PaintHost,
): void {
  let picture = host.picture(fill)
  let { crop } = fill
  if (!picture) return
  const isItsRaster = fill.raster?.width === fill.target.width && fill.raster.height === fill.target.height
  const isPlain =
    isItsRaster &&
    !layer.effects.length &&
    Number.isInteger(layer.box.x + fill.target.x) &&
    !layer.box.rotation
  if (fill.raster && !isPlain) {
    const size = {
      width: Math.max(1, Math.round(fill.raster.width * scale)),
      height: Math.max(1, Math.round(fill.raster.height * scale)),
    }
    const scratch = host.scratch('effects', size)
    drawPicture(scratch, picture, crop, { x: 0, y: 0, ...size }, true)
    if (layer.effects.length) applyEffects(scratch, layer.effects, scale, host)
    picture = { image: scratch.canvas, ...size }
    crop = whole
  }
  const { x, y, width, height } = fill.target
  context.translate(fill.flipX ? 2 * x + width : 0, fill.flipY ? 2 * y + height : 0)
  context.scale(fill.flipX ? -1 : 1, fill.flipY ? -1 : 1)
  drawPicture(context, picture, crop, fill.target, isPlain)
}

function traceBox(context: Context2D, layer: Layer, radius: number): void {
  const { x, y, width, height } = localRect(layer.box)
  context.beginPath()
  if (radius) context.roundRect(x, y, width, height, Math.min(radius, width / 2, height / 2))
  else context.rect(x, y, width, height)
}

/** Draws the mask in one colour, about the origin. An image mask needs a canvas of its own. */
function drawMask(context: Context2D, layer: Layer, color: string, host: PaintHost): void {
  const { mask, box } = layer
  const area = localRect(box)
  context.save()
  context.fillStyle = color
  if (mask.kind === 'rect') {
    traceBox(context, layer, mask.radius)
    context.fill()
  } else if (mask.kind === 'path') {
    const bounds = pathBounds(mask.path) ?? whole
    context.scale(box.width / bounds.width, box.height / bounds.height)
    context.translate(-bounds.x - bounds.width / 2, -bounds.y - bounds.height / 2)
    context.fill(host.path(mask.path))
  } else if (mask.kind === 'text') {
    const parts = {
      color: mask.part === 'decoration' ? undefined : color,
      decoration: mask.part !== 'glyphs',
    }
    host.text.draw(context, mask.text, box, parts)
  } else {
    const picture = host.picture(mask)
    if (picture) drawPicture(context, picture, whole, area, true)
    context.globalCompositeOperation = 'source-in'
    context.setTransform(1, 0, 0, 1, 0, 0)
    context.fillRect(0, 0, context.canvas.width, context.canvas.height)
  }
  context.restore()
}

function enterBox(context: Context2D, { box }: Layer): void {
  context.translate(box.x, box.y)
  context.rotate((box.rotation * Math.PI) / 180)
}

function flatColor({ fill }: Layer): string {
  return fill.kind === 'color' ? toHex(fill.color) : fill.kind === 'missing' ? missingColor : '#ffffff'
}

/** Whether the layer is one drawing operation, so that it needs no canvas of its own. */
function isDirect({ fill, mask, effects, opacity }: Layer): boolean {
  if (fill.kind === 'source') return mask.kind === 'rect'
  return !effects.length && mask.kind !== 'image' && (mask.kind !== 'text' || opacity === 1)
}

/** Paints a layer on a context whose transform maps frame pixels to it, without turning them. */
export function paintLayer(context: Context2D, layer: Layer, host: PaintHost): void {
  const { fill, mask, window, box } = layer
  if (layer.opacity <= 0 || (mask.kind !== 'text' && (box.width <= 0 || box.height <= 0))) return
  if (fill.kind === 'source' && (isEmpty(fill.target) || !host.picture(fill))) return
  const scale = context.getTransform().d
  context.save()
  if (window) {
    context.beginPath()
    context.rect(window.x, window.y, window.width, window.height)
    context.clip()
  }
  if (isDirect(layer)) {
    context.globalAlpha = layer.opacity
    enterBox(context, layer)
    if (fill.kind === 'source' && mask.kind === 'rect') {
      const spills = fill.target.width > box.width + 1e-6 || fill.target.height > box.height + 1e-6
      if (spills || mask.radius) {
        traceBox(context, layer, mask.radius)
        context.clip()
      }
      drawSource(context, layer, fill, scale, host)
    } else drawMask(context, layer, flatColor(layer), host)
  } else {
    const scratch = scratchLike(context, 'layer', host)
    scratch.save()
    enterBox(scratch, layer)
    drawMask(scratch, layer, flatColor(layer), host)
    if (fill.kind === 'source') {
      scratch.globalCompositeOperation = 'source-in'
      drawSource(scratch, layer, fill, scale, host)
    }
    scratch.restore()
    if (fill.kind === 'color' && layer.effects.length) applyEffects(scratch, layer.effects, scale, host)
    drawScratch(context, scratch, layer.opacity)
  }
  context.restore()
}
